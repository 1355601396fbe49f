package org.feedertwin.network;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One end of a passive element.
 *
 * @param nodes for each conductor, the bus's node that it joins
 * @param open the conductors, counted from 0, that are disconnected from their node
 */
public record Terminal(String bus, List<Integer> nodes, Set<Integer> open) {
    public Terminal {
        nodes = List.copyOf(nodes);
        open = Set.copyOf(open);
    }

    public static Terminal of(String bus, Integer... nodes) {
        return new Terminal(bus, List.of(nodes), Set.of());
    }

    /** This terminal with every conductor closed, or every one open. */
    public Terminal switched(boolean closed) {
        return new Terminal(
                bus,
                nodes,
                IntStream.range(0, closed ? 0 : nodes.size()).boxed().collect(Collectors.toSet()));
    }
}
