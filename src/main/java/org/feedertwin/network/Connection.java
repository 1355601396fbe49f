package org.feedertwin.network;

import java.util.Arrays;
import java.util.List;

/** Where a load, generator or device is connected. Its power is shared equally among the pairs. */
public record Connection(String bus, List<Pair> pairs) {
    /** Two nodes of the bus: a phase and ground, a phase and the neutral, or two phases. */
    public record Pair(int from, int to) {}

    public Connection {
        pairs = List.copyOf(pairs);
        if (pairs.isEmpty()) {
            throw new IllegalArgumentException("a connection at bus " + bus + " has no phase");
        }
    }

    /** From each of the phases to ground. */
    public static Connection grounded(String bus, int... phases) {
        return new Connection(
                bus,
                Arrays.stream(phases)
                        .mapToObj(phase -> new Pair(phase, Node.GROUND))
                        .toList());
    }

    /** This connection of one phase, moved to another. */
    public Connection onPhase(int phase) {
        return new Connection(bus, List.of(new Pair(phase, pairs.get(0).to())));
    }
}
