package org.feedertwin.flow;

import org.feedertwin.network.Node;

/**
 * A voltage that must stay within limits: a phase to ground or to the neutral, or two phases where there is no ground.
 *
 * @param id also its place in {@link PowerFlow#voltagePoints()}
 * @param zone shared by the points of one phase at buses that were merged into one, whose voltages move together
 */
public record VoltagePoint(int id, String bus, int from, int to, double minPu, double maxPu, int zone)
        implements Gauge {
    /** Such as "899.b", or "610.ab" between phases. */
    public String name() {
        return bus + "." + Node.letter(from) + (to == Node.GROUND || to == Node.NEUTRAL ? "" : Node.letter(to));
    }
}
