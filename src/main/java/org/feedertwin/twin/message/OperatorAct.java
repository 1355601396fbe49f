package org.feedertwin.twin.message;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What an operator may do to a feeder. Each act takes effect at once, under a new sequence. */
public sealed interface OperatorAct {
    record SetMode(Mode mode) implements OperatorAct {}

    /**
     * Holds one device at these values, and has the twin plan the others around it.
     *
     * @param pLimitKw null for an SVC, or for no limit
     * @param until in the feeder's time, which under the event clock is that of its readings
     */
    record OverrideDevice(String device, @Nullable Double pLimitKw, double qKvar, Instant until)
            implements OperatorAct {}

    /** Ends a device's override early. */
    record ReleaseDevice(String device) implements OperatorAct {}
}
