package org.feedertwin.network;

import org.jspecify.annotations.Nullable;

/**
 * Switches a capacitor's steps, one at a time.
 *
 * @param override a band of voltage outside which the trigger is overruled
 */
public record CapacitorControl(
        String name,
        String capacitor,
        Trigger trigger,
        @Nullable Voltage override,
        Delays delays) implements Control {

    /**
     * One terminal of an element.
     *
     * @param element as {@code class.name}
     * @param terminal counted from 0
     */
    public record Meter(String element, int terminal, int phases) {}

    /** What a step is switched by. Voltages and currents are on the primary side. */
    public sealed interface Trigger {}

    /** A trigger that needs the current through an element. */
    public sealed interface Metered extends Trigger {
        Meter meter();
    }

    /** On below one voltage across the pairs, and off above another. */
    public record Voltage(Connection across, PhaseChoice phase, double onVolts, double offVolts) implements Trigger {}

    /** On above one current, and off below another. */
    public record Current(Meter meter, PhaseChoice phase, double onAmps, double offAmps) implements Metered {}

    /** On above one flow of reactive power into the terminal, and off below another. */
    public record ReactivePower(Meter meter, double onKvar, double offKvar) implements Metered {}

    /**
     * On below one power factor and off above another, on a scale from 0 to 2 on which those above 1 lead.
     *
     * @param firstStepKvar the least reactive power at which the first step closes
     * @param laterStepKvar the same for the others
     */
    public record PowerFactor(Meter meter, double on, double off, double firstStepKvar, double laterStepKvar)
            implements Metered {}

    /**
     * On and off by the clock.
     *
     * @param statedHour the network file's time of day, which applies when no other is given
     */
    public record TimeOfDay(double onHour, double offHour, double statedHour) implements Trigger {}

    /** @param deadSeconds how long a bank discharges before it may close again */
    public record Delays(double onSeconds, double offSeconds, double deadSeconds) {}

    @Override
    public String element() {
        return "capacitor." + capacitor;
    }
}
