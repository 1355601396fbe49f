package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.feedertwin.flow.sparse.BlockPattern;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Control;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.RegulatorControl;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;

/** Where each node stands in the vectors. It depends on what is joined to what, and not on taps or open switches. */
final class Layout {
    final BlockPattern whole;
    final BlockPattern core;
    /** How many blocks are merged away, and so the first block of the core. */
    final int mergedBlocks;
    /** Add this to a row of the core to get its row in the whole. */
    final int coreStart;

    private final Map<String, Integer> busNumbers = new HashMap<>();
    private final List<Bus> buses = new ArrayList<>();
    private final int[][] nodeNumbers;
    private final int[] firstRows;
    private final Set<String> sourceBuses = new HashSet<>();

    /** @param reduce whether to merge away the buses that have nothing attached */
    Layout(Feeder feeder, boolean reduce) {
        Network network = feeder.network();
        Map<String, SortedSet<Integer>> nodes = network.nodesByBus();
        Set<String> kept = new HashSet<>();
        for (Connection connection : Pairs.connections(feeder)) {
            kept.add(connection.bus());
            SortedSet<Integer> numbers = nodes.computeIfAbsent(connection.bus(), bus -> new TreeSet<>());
            connection.pairs().forEach(pair -> Collections.addAll(numbers, pair.from(), pair.to()));
        }
        List<List<Terminal>> couplings = new ArrayList<>();
        for (Source source : network.sources()) {
            List<Terminal> ends = terminals(source);
            couplings.add(ends);
            sourceBuses.add(source.terminal().bus());
            for (Terminal end : ends) {
                kept.add(end.bus());
                nodes.computeIfAbsent(end.bus(), bus -> new TreeSet<>()).addAll(end.nodes());
            }
        }
        // Derivatives by a regulator's tap need its own buses, and the one that it senses.
        Set<String> regulators = new HashSet<>();
        for (Control control : network.controls()) {
            if (control instanceof RegulatorControl regulator) {
                regulators.add(regulator.transformer());
                Optional.ofNullable(regulator.sensing().remote()).ifPresent(remote -> kept.add(remote.bus()));
            }
        }
        for (Element element : network.elements()) {
            couplings.add(element.terminals());
            if (!element.countsAsLoss() || (element instanceof Transformer && regulators.contains(element.name()))) {
                element.terminals().forEach(terminal -> kept.add(terminal.bus()));
            }
        }
        nodeNumbers = numberBuses(network, nodes);
        BlockPattern.Ordering ordering = BlockPattern.order(sizes(network), cliques(couplings), bus -> {
            String name = buses.get(bus).name();
            if (sourceBuses.contains(name)) {
                return BlockPattern.Stage.LAST;
            }
            return reduce && !kept.contains(name) ? BlockPattern.Stage.EARLY : BlockPattern.Stage.NORMAL;
        });
        whole = ordering.pattern();
        firstRows = ordering.firstRow();
        mergedBlocks = ordering.earlyBlocks();
        core = whole.tail(mergedBlocks);
        coreStart = whole.firstRow(mergedBlocks);
    }

    static List<Terminal> terminals(Source source) {
        Terminal other = source.returnTerminal();
        return other == null ? List.of(source.terminal()) : List.of(source.terminal(), other);
    }

    private int[][] numberBuses(Network network, Map<String, SortedSet<Integer>> nodes) {
        List<int[]> numbers = new ArrayList<>();
        for (Bus bus : network.buses()) {
            SortedSet<Integer> own = nodes.remove(bus.name());
            if (own != null && own.stream().anyMatch(number -> number != Node.GROUND)) {
                own.remove(Node.GROUND);
                busNumbers.put(bus.name(), buses.size());
                buses.add(bus);
                numbers.add(own.stream().mapToInt(Integer::intValue).toArray());
            }
        }
        nodes.forEach((bus, own) -> {
            if (own.stream().anyMatch(number -> number != Node.GROUND)) {
                throw new IllegalArgumentException("the network has no bus " + bus);
            }
        });
        return numbers.toArray(int[][]::new);
    }

    /** A generator that holds a voltage has its reactive power as one more unknown of its bus. */
    private int[] sizes(Network network) {
        int[] sizes = new int[buses.size()];
        Arrays.setAll(sizes, bus -> 2 * nodeNumbers[bus].length);
        for (Generator generator : network.generators()) {
            if (generator.hold() != null) {
                sizes[bus(generator.connection().bus())]++;
            }
        }
        return sizes;
    }

    private List<int[]> cliques(List<List<Terminal>> couplings) {
        List<int[]> cliques = new ArrayList<>();
        for (List<Terminal> terminals : couplings) {
            int[] clique = new int[terminals.size()];
            int count = 0;
            for (Terminal terminal : terminals) {
                if (busNumbers.containsKey(terminal.bus())) {
                    clique[count++] = bus(terminal.bus());
                }
            }
            cliques.add(Arrays.copyOf(clique, count));
        }
        return cliques;
    }

    List<Bus> buses() {
        return buses;
    }

    int bus(String name) {
        Integer number = busNumbers.get(name);
        if (number == null) {
            throw new IllegalArgumentException("the network has no bus " + name);
        }
        return number;
    }

    boolean isSource(String bus) {
        return sourceBuses.contains(bus);
    }

    int[] nodeNumbers(int bus) {
        return nodeNumbers[bus];
    }

    /** The row of ground in the whole. */
    int ground() {
        return whole.rows();
    }

    /** A node's row in the whole, or -1 if its bus lacks it. */
    int find(int bus, int node) {
        if (node == Node.GROUND) {
            return ground();
        }
        int at = Arrays.binarySearch(nodeNumbers[bus], node);
        return at < 0 ? -1 : firstRows[bus] + 2 * at;
    }

    int row(String bus, int node) {
        int row = node == Node.GROUND ? ground() : find(bus(bus), node);
        if (row < 0) {
            throw new IllegalArgumentException("bus " + bus + " has no node " + node);
        }
        return row;
    }

    /** The row in the whole that follows a bus's nodes. */
    int firstExtraRow(int bus) {
        return firstRows[bus] + 2 * nodeNumbers[bus].length;
    }

    /** The volts of one per unit. A bus whose base is not known yet is counted in volts. */
    double baseVolts(String bus) {
        Integer number = busNumbers.get(bus);
        return number != null && buses.get(number).baseVolts() > 0
                ? buses.get(number).baseVolts()
                : 1;
    }

    /** The block of the core that a row of the whole belongs to, or was merged into. */
    int zone(int row) {
        int block = whole.blockOf(row);
        while (block < mergedBlocks && whole.parent(block) >= 0) {
            block = whole.parent(block);
        }
        return block;
    }
}
