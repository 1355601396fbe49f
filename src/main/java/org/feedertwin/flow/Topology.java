package org.feedertwin.flow;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.Element;
import org.feedertwin.network.Network;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;

/** Which nodes a source reaches and which have a path to ground, by union-find over the rows of the whole. */
final class Topology {
    private final int ground;
    /** Nodes joined by wires and coils, ground among them. */
    private final int[] islands;
    /** Nodes joined by wires, coils and cores, but not through ground; the sources stand in ground's place. */
    private final int[] supplies;

    Topology(Layout layout, Network network, List<Stamp> stamps) {
        ground = layout.ground();
        islands = IntStream.rangeClosed(0, ground).toArray();
        supplies = islands.clone();
        for (int e = 0; e < stamps.size(); e++) {
            join(network.elements().get(e), stamps.get(e));
        }
        for (Source source : network.sources()) {
            Terminal other = source.returnTerminal();
            for (int k = 0; k < source.terminal().nodes().size(); k++) {
                int row = layout.row(
                        source.terminal().bus(), source.terminal().nodes().get(k));
                union(supplies, row, ground);
                union(
                        islands,
                        row,
                        other == null
                                ? ground
                                : layout.row(other.bus(), other.nodes().get(k)));
            }
        }
        for (int row = 0; row <= ground; row++) {
            islands[row] = root(islands, row);
            supplies[row] = root(supplies, row);
        }
    }

    private void join(Element element, Stamp stamp) {
        int[] cores = new int[stamp.rows().length];
        Arrays.fill(cores, -1);
        for (Element.Link link : element.links()) {
            boolean toGround = link.to() == Element.Link.TO_GROUND;
            if (stamp.open()[link.from()] || (!toGround && stamp.open()[link.to()])) {
                continue;
            }
            int from = stamp.rows()[link.from()];
            int to = toGround ? ground : stamp.rows()[link.to()];
            boolean grounds = from == ground || to == ground;
            // A capacitor bank does not make a grounded system of a delta one.
            if (!(grounds && element instanceof Capacitor)) {
                union(islands, from, to);
            }
            if (!grounds) {
                union(supplies, from, to);
            }
            int live = Math.min(from, to);
            if (link.core() != Element.Link.NO_CORE && live != ground) {
                if (cores[link.core()] >= 0) {
                    union(supplies, cores[link.core()], live);
                }
                cores[link.core()] = live;
            }
        }
    }

    boolean isEnergised(int row) {
        return row != ground && supplies[row] == supplies[ground];
    }

    boolean isGrounded(int row) {
        return islands[row] == islands[ground];
    }

    /** A row that stands for all the nodes that are conductively joined to this one. */
    int island(int row) {
        return islands[row];
    }

    private static void union(int[] parents, int a, int b) {
        parents[root(parents, a)] = root(parents, b);
    }

    private static int root(int[] parents, int row) {
        int at = row;
        while (parents[at] != at) {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        return at;
    }
}
