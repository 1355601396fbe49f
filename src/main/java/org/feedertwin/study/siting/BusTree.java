package org.feedertwin.study.siting;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Element;
import org.feedertwin.network.Network;
import org.feedertwin.network.Terminal;

/**
 * The buses that the sources reach, as the tree of least resistance. They are numbered depth first, so a bus and all
 * beyond it have consecutive numbers.
 */
final class BusTree {
    private record Reach(String bus, String from, double resistance, double distance) {}

    private final List<String> names = new ArrayList<>();
    private final int[] parents;
    private final int[] ends;
    private final double[] resistances;

    BusTree(Network network) {
        Map<String, List<Reach>> children = grow(network);
        int size = children.values().stream().mapToInt(List::size).sum();
        parents = new int[size];
        ends = new int[size];
        resistances = new double[size];
        Map<String, Integer> numbers = new HashMap<>();
        Deque<Reach> stack = new ArrayDeque<>(children.getOrDefault("", List.of()));
        while (!stack.isEmpty()) {
            Reach next = stack.pop();
            parents[names.size()] = numbers.getOrDefault(next.from, -1);
            resistances[names.size()] = next.resistance;
            numbers.put(next.bus, names.size());
            names.add(next.bus);
            children.getOrDefault(next.bus, List.of()).forEach(stack::push);
        }
        for (int bus = size - 1; bus >= 0; bus--) {
            ends[bus] = Math.max(ends[bus], bus + 1);
            if (parents[bus] >= 0) {
                ends[parents[bus]] = Math.max(ends[parents[bus]], ends[bus]);
            }
        }
    }

    /** Dijkstra's search. The sources' buses are the children of "". */
    private static Map<String, List<Reach>> grow(Network network) {
        Map<String, List<Reach>> links = links(network);
        Map<String, List<Reach>> children = new HashMap<>();
        Set<String> reached = new HashSet<>();
        Queue<Reach> frontier = new PriorityQueue<>(Comparator.comparingDouble(Reach::distance));
        network.sources()
                .forEach(source -> frontier.add(new Reach(source.terminal().bus(), "", 0, 0)));
        while (!frontier.isEmpty()) {
            Reach next = frontier.remove();
            if (reached.add(next.bus)) {
                children.computeIfAbsent(next.from, bus -> new ArrayList<>()).add(next);
                for (Reach link : links.getOrDefault(next.bus, List.of())) {
                    frontier.add(new Reach(link.bus, next.bus, link.resistance, next.distance + link.resistance));
                }
            }
        }
        return children;
    }

    private static Map<String, List<Reach>> links(Network network) {
        Map<String, Double> baseVolts = network.buses().stream().collect(Collectors.toMap(Bus::name, Bus::baseVolts));
        Map<String, List<Reach>> links = new HashMap<>();
        for (Element element : network.elements()) {
            List<String> buses = element.terminals().stream()
                    .filter(terminal ->
                            terminal.open().size() < terminal.nodes().size())
                    .map(Terminal::bus)
                    .toList();
            for (int k = 1; k < buses.size(); k++) {
                String near = buses.get(0);
                String far = buses.get(k);
                double ohms = element.admittance().get(0, 0).inverse().re();
                double resistance =
                        Double.isFinite(ohms) ? Math.abs(ohms) / Math.pow(baseVolts.getOrDefault(near, 1.0), 2) : 0;
                links.computeIfAbsent(near, bus -> new ArrayList<>()).add(new Reach(far, near, resistance, 0));
                links.computeIfAbsent(far, bus -> new ArrayList<>()).add(new Reach(near, far, resistance, 0));
            }
        }
        return links;
    }

    int size() {
        return names.size();
    }

    String name(int bus) {
        return names.get(bus);
    }

    /** One more than the last number beyond this bus. */
    int end(int bus) {
        return ends[bus];
    }

    /** Of the branch from its parent, over the base voltage squared. */
    double resistance(int bus) {
        return resistances[bus];
    }

    /** For each bus, the sum of the values at and beyond it. */
    double[] beyond(double[] values) {
        double[] sums = values.clone();
        for (int bus = sums.length - 1; bus >= 0; bus--) {
            if (parents[bus] >= 0) {
                sums[parents[bus]] += sums[bus];
            }
        }
        return sums;
    }
}
