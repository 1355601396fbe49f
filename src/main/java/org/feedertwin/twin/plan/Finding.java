package org.feedertwin.twin.plan;

import org.feedertwin.flow.Violation;
import org.feedertwin.network.Setpoints;

/**
 * One limit under one sky, as a power flow found it.
 *
 * @param bare the excess in that power flow
 * @param allowance the room that it needs on top
 * @param mostSpread the most of that which chance may claim
 */
record Finding(
        Sky sky, Limit limit, Exposure exposure, Setpoints output, double bare, double allowance, double mostSpread) {
    static Finding of(Sky sky, Limit limit, Exposure exposure, Setpoints orders, Setpoints output, double bare) {
        double idleExcess = bare - exposure.effect(output);
        double mostSpread =
                switch (limit.kind()) {
                    case OVERVOLTAGE -> exposure.mostSpread(idleExcess);
                    case UNDERVOLTAGE -> sky.isFull() ? exposure.roomWithoutSun(idleExcess) : Double.POSITIVE_INFINITY;
                    case OVERLOAD -> Double.POSITIVE_INFINITY;
                };
        double allowance = exposure.allowance(sky, orders, output, coversLesserSuns(sky, limit), mostSpread);
        return new Finding(sky, limit, exposure, output, bare, allowance, mostSpread);
    }

    private static boolean coversLesserSuns(Sky sky, Limit limit) {
        return sky.isFull() && limit.kind() == Violation.Kind.OVERVOLTAGE;
    }

    double excess() {
        return bare + allowance;
    }

    /** The excess under other orders, to first order. */
    double excessUnder(Setpoints orders) {
        Setpoints changed = sky.output(orders);
        return bare
                + exposure.effect(changed)
                - exposure.effect(output)
                + exposure.allowance(sky, orders, changed, coversLesserSuns(sky, limit), mostSpread);
    }
}
