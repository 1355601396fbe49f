package org.feedertwin.study.reactive;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.Range;

/**
 * One thing that a reactive dispatch may set.
 *
 * @param at the name of a bus, or of a branch for a tap
 * @param range finite; in pu for a voltage or a tap, and in Mvar for a shunt
 * @param step between the allowed values, counted from the range's minimum; 0 if any value is allowed
 */
public record ReactiveControl(Type type, String at, Range range, double step) {
    private static final Range USUAL = new Range(0.9, 1.1);

    /** Lets the last step count when the range is a whole number of steps but for rounding. */
    private static final double ROUNDING = 1e-6;

    public enum Type {
        /** The setpoint of a bus that generators hold. */
        VOLTAGE,
        TAP,
        /** A reactive injection that does not depend on voltage, beside any fixed shunt of the bus. */
        SHUNT
    }

    /** @throws IllegalArgumentException with the reason, if the range or the step makes no sense */
    public ReactiveControl {
        if (!(Double.isFinite(range.max() - range.min()) && range.min() <= range.max())) {
            throw new IllegalArgumentException("no value lies between min and max");
        }
        if (type != Type.SHUNT && range.min() <= 0) {
            throw new IllegalArgumentException("a voltage or a tap must be above 0");
        }
        if (!(step >= 0 && Double.isFinite(step))) {
            throw new IllegalArgumentException("step must not be negative");
        }
        if (!range.isFixed() && step * (1 - ROUNDING) > range.max() - range.min()) {
            throw new IllegalArgumentException("step is larger than the range from min to max");
        }
    }

    /**
     * Every held voltage of an energised grid within its bus's limits, and every transformer's tap between 0.9 and 1.1,
     * widened to hold its present value.
     */
    public static List<ReactiveControl> allOf(Grid grid) {
        List<ReactiveControl> controls = new ArrayList<>();
        for (GridBus bus : grid.buses()) {
            if (bus.holdsVoltage()) {
                Range limits = bus.limitsPu();
                Range usual = widened(limits.clamp(bus.voltagePu()));
                Range range = new Range(
                        limits.min() > 0 ? limits.min() : usual.min(),
                        Double.isFinite(limits.max()) && limits.max() > 0 ? limits.max() : usual.max());
                controls.add(new ReactiveControl(Type.VOLTAGE, bus.name(), range, 0));
            }
        }
        grid.branches().stream()
                .filter(branch -> branch.ratio() != null)
                .forEach(
                        branch -> controls.add(new ReactiveControl(Type.TAP, branch.name(), widened(branch.tap()), 0)));
        return List.copyOf(controls);
    }

    private static Range widened(double present) {
        return present > 0 ? new Range(Math.min(USUAL.min(), present), Math.max(USUAL.max(), present)) : USUAL;
    }

    public boolean isDiscrete() {
        return step > 0;
    }

    /** The allowed value that is nearest. */
    public double nearest(double value) {
        if (!isDiscrete()) {
            return range.clamp(value);
        }
        double most = Math.floor((range.max() - range.min()) / step + ROUNDING);
        double steps = new Range(0, most).clamp(Math.rint((value - range.min()) / step));
        // Rounding to twelve decimals turns 0.9 + 3 * 0.0125 into the 0.9375 that the user expects to read.
        return range.clamp(Math.rint((range.min() + steps * step) * 1e12) / 1e12);
    }
}
