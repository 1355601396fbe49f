package org.feedertwin.twin.plan;

import org.feedertwin.flow.Violation;
import org.feedertwin.network.Setpoints;

/**
 * One limit under one sky, as a power flow found it.
 *
 * @param bare the excess in that power flow
 * @param allowance the room that it needs on top
 */
record Finding(Sky sky, Limit limit, Exposure exposure, Setpoints output, double bare, double allowance) {
    static Finding of(Sky sky, Limit limit, Exposure exposure, Setpoints orders, Setpoints output, double bare) {
        return new Finding(sky, limit, exposure, output, bare, allowance(sky, limit, exposure, orders, output));
    }

    private static double allowance(Sky sky, Limit limit, Exposure exposure, Setpoints orders, Setpoints output) {
        boolean lesserSuns = sky.isFull() && limit.kind() == Violation.Kind.OVERVOLTAGE;
        return exposure.allowance(sky, orders, output, lesserSuns);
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
                + allowance(sky, limit, exposure, orders, changed);
    }
}
