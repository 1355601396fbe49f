package org.feedertwin.network;

import org.jspecify.annotations.Nullable;

/**
 * Moves a transformer's tap changer to hold a voltage within a band. Settings are in the volts of the potential
 * transformer's secondary, as on the relay's dial.
 *
 * @param limitVolts the most that the winding itself may have, whatever the compensator asks; infinite for no limit
 * @param reverse what it does while power flows backwards; null if it takes no notice
 */
public record RegulatorControl(
        String name,
        String transformer,
        Sensing sensing,
        Target forward,
        @Nullable Reverse reverse,
        double limitVolts,
        Timing timing)
        implements Control {

    /**
     * @param winding where voltage and current are measured, counted from 0
     * @param remote a pair of nodes that is measured instead, with no line-drop compensation
     */
    public record Sensing(
            int winding,
            PhaseChoice phase,
            double ptRatio,
            double ctPrimaryAmps,
            @Nullable Connection remote,
            double remotePtRatio) {}

    /**
     * @param bandVolts the whole width of the band
     * @param compensatorVolts the line's drop R + jX at the current transformer's rated current
     * @param impedanceVolts if not zero, a drop by magnitude alone, which replaces R + jX
     */
    public record Target(double volts, double bandVolts, Complex compensatorVolts, double impedanceVolts) {}

    /** @param thresholdKw how much power must flow against its direction before it turns round */
    public record Reverse(Mode mode, Target target, double thresholdKw, double delaySeconds) {
        public enum Mode {
            /** Regulates the other side. */
            BIDIRECTIONAL,
            /** Regulates the same side, to the reverse target. */
            COGENERATION,
            /** Returns to a ratio of one. */
            NEUTRAL
        }
    }

    /**
     * @param inverseTime whether the delay shortens as the error grows
     * @param maxSteps the most that the tap moves at once
     */
    public record Timing(double delaySeconds, double tapDelaySeconds, boolean inverseTime, int maxSteps) {}

    @Override
    public String element() {
        return "transformer." + transformer;
    }
}
