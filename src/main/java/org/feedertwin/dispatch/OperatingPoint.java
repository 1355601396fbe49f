package org.feedertwin.dispatch;

import org.feedertwin.flow.FlowResult;

/**
 * Setpoints that the devices can follow, and what a power flow found there.
 *
 * @param u as in {@link Controls}
 * @param sizes of every gauge that has a limit
 * @param costKw losses and the devices' cost
 */
record OperatingPoint(double[] u, FlowResult flow, double[] sizes, double costKw, double worstExcessPu) {
    boolean holds() {
        return worstExcessPu <= Limits.HELD_PU;
    }
}
