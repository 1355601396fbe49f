package org.feedertwin.twin.message;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What an operator may do to a feeder. An act that changes it takes effect at once, under a new sequence. */
public sealed interface OperatorAct {
    record SetMode(Mode mode) implements OperatorAct {}

    /**
     * Holds one device at these values, and has the twin plan the others around it.
     *
     * @param pLimitKw null to leave the limit to the twin, as for an SVC
     * @param until in the feeder's time, which under the event clock is that of its readings
     * @param leavesReactive whether reactive power is left to the twin, and {@code qKvar} means nothing
     */
    record OverrideDevice(String device, @Nullable Double pLimitKw, double qKvar, Instant until, boolean leavesReactive)
            implements OperatorAct {
        public OverrideDevice(String device, @Nullable Double pLimitKw, double qKvar, Instant until) {
            this(device, pLimitKw, qKvar, until, false);
        }

        /** Holds what is given, and leaves what is null to the twin. */
        public static OverrideDevice of(
                String device, @Nullable Double pLimitKw, @Nullable Double qKvar, Instant until) {
            return new OverrideDevice(device, pLimitKw, qKvar == null ? 0 : qKvar + 0.0, until, qKvar == null);
        }

        /** Null where reactive power is left to the twin. */
        public @Nullable Double heldKvar() {
            return leavesReactive ? null : qKvar;
        }
    }

    /** Ends a device's override early. */
    record ReleaseDevice(String device) implements OperatorAct {}

    /** Forgets the forecasts, the calibration, the corrected phases and what devices have done. The mode and overrides stay. */
    record ResetLearning() implements OperatorAct {}

    /** Marks one of the latest decision's alarms as seen. For a changed feeder, it accepts the change. */
    record Acknowledge(Alarm.Kind kind, @Nullable String subject) implements OperatorAct {}
}
