package org.feedertwin.study.grid;

import java.util.List;
import org.feedertwin.network.Complex;

/**
 * A generator, or any other injection that a study may move.
 *
 * @param regulating whether it takes a share of whatever holds its bus's voltage
 */
public record GridUnit(
        String name,
        int bus,
        Complex power,
        boolean regulating,
        Capability capability,
        Cost activeCost,
        Cost reactiveCost) {

    /** The half plane {@code perP * p + perQ * q <= bound}. */
    public record Cut(double perP, double perQ, double bound) {}

    /** A box of active and reactive power, less what the cuts remove. */
    public record Capability(Range p, Range q, List<Cut> cuts) {
        public Capability {
            cuts = List.copyOf(cuts);
        }

        public Capability(Range p, Range q) {
            this(p, q, List.of());
        }

        /** The reactive powers that are possible at an active power. */
        public Range reactiveAt(double active) {
            double min = q.min();
            double max = q.max();
            for (Cut cut : cuts) {
                double edge = (cut.bound - cut.perP * active) / cut.perQ;
                min = cut.perQ < 0 ? Math.max(min, edge) : min;
                max = cut.perQ > 0 ? Math.min(max, edge) : max;
            }
            return new Range(Math.min(min, max), max);
        }
    }

    /** A unit that costs nothing to run. */
    public GridUnit(String name, int bus, Complex power, boolean regulating, Capability capability) {
        this(name, bus, power, regulating, capability, Cost.FREE, Cost.FREE);
    }

    /** The cost an hour. */
    public double costAt(Complex output) {
        return activeCost.at(output.re()) + reactiveCost.at(output.im());
    }

    public GridUnit withPower(Complex changed) {
        return new GridUnit(name, bus, changed, regulating, capability, activeCost, reactiveCost);
    }

    public GridUnit withCapability(Capability changed) {
        return new GridUnit(name, bus, power, regulating, changed, activeCost, reactiveCost);
    }

    GridUnit at(int newBus) {
        return new GridUnit(name, newBus, power, regulating, capability, activeCost, reactiveCost);
    }
}
