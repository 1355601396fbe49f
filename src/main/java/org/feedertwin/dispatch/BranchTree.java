package org.feedertwin.dispatch;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;

/**
 * A radial network as the three-pass method sees it: a tree of single conductors, each behind its own impedance.
 *
 * <p>A line or a two-winding transformer is v = A v_up - Z i, where i leaves its far end; Z is the inverse of its
 * admittance there. Each conductor hangs on the upstream node with the largest entry of A.
 */
final class BranchTree {
    /**
     * One element, seen from the source.
     *
     * @param conductors the element's own numbers for those at its far end
     * @param ohms Z, over those conductors
     */
    record Branch(
            Element element,
            List<Integer> conductors,
            List<Node> from,
            List<Node> to,
            ComplexMatrix ohms,
            double ratingAmps) {}

    private final List<Branch> branches = new ArrayList<>();
    private final Set<Node> roots = new LinkedHashSet<>();
    private final Set<Node> reached = new HashSet<>();

    /** @throws IllegalArgumentException for a network that the method cannot describe */
    BranchTree(PowerFlow flow) {
        Network network = flow.feeder().network();
        Set<String> ungrounded = new HashSet<>();
        for (VoltagePoint point : flow.voltagePoints()) {
            if (point.to() == Node.NEUTRAL) {
                throw refusal("bus " + point.bus() + " has a neutral conductor");
            } else if (point.to() != Node.GROUND) {
                ungrounded.add(point.bus());
            }
        }
        Map<String, List<Element>> atBus = new HashMap<>();
        for (Element element : network.elements()) {
            List<Terminal> ends = element.terminals();
            if (ends.size() == 2
                    && !ends.get(0).bus().equals(ends.get(1).bus())
                    && ends.stream().allMatch(end -> end.open().isEmpty())) {
                ends.forEach(end -> atBus.computeIfAbsent(end.bus(), bus -> new ArrayList<>())
                        .add(element));
            }
        }
        Deque<String> queue = new ArrayDeque<>();
        for (Source source : network.sources()) {
            queue.add(source.terminal().bus());
            source.terminal()
                    .nodes()
                    .forEach(node -> roots.add(new Node(source.terminal().bus(), node)));
        }
        reached.addAll(roots);
        Set<String> passed = new HashSet<>();
        while (!queue.isEmpty()) {
            String bus = queue.remove();
            for (Element element : atBus.getOrDefault(bus, List.of())) {
                int far = element.terminals().get(0).bus().equals(bus) ? 1 : 0;
                String next = element.terminals().get(far).bus();
                if (!ungrounded.contains(next)
                        && isFed(element.terminals().get(1 - far))
                        && passed.add(element.qualifiedName())) {
                    add(element, far);
                    queue.add(next);
                }
            }
        }
        requireDevicesReached(flow);
    }

    List<Branch> branches() {
        return branches;
    }

    /** The nodes of the sources. */
    Set<Node> roots() {
        return roots;
    }

    private boolean isFed(Terminal terminal) {
        return terminal.nodes().stream()
                .allMatch(node -> node == Node.GROUND || reached.contains(new Node(terminal.bus(), node)));
    }

    private void add(Element element, int far) {
        List<Node> nodes = element.terminals().stream()
                .flatMap(end -> end.nodes().stream().map(node -> new Node(end.bus(), node)))
                .toList();
        String farBus = element.terminals().get(far).bus();
        Map<Boolean, List<Integer>> byEnd = IntStream.range(0, nodes.size())
                .filter(k -> nodes.get(k).number() != Node.GROUND)
                .boxed()
                .collect(Collectors.partitioningBy(k -> nodes.get(k).bus().equals(farBus)));
        List<Integer> down = byEnd.getOrDefault(true, List.of());
        List<Integer> up = byEnd.getOrDefault(false, List.of());
        if (down.isEmpty() || up.isEmpty()) {
            return;
        }
        ComplexMatrix y = element.admittance();
        ComplexMatrix ohms = ComplexMatrix.of(down.size(), (i, j) -> y.get(down.get(i), down.get(j)))
                .inverse();
        List<Node> from = new ArrayList<>();
        for (int i = 0; i < down.size(); i++) {
            if (!reached.add(nodes.get(down.get(i)))) {
                throw refusal(element.qualifiedName() + " closes a loop");
            }
            int row = i;
            ToDoubleFunction<Integer> coupling = column -> IntStream.range(0, down.size())
                    .mapToObj(j -> ohms.get(row, j).times(y.get(down.get(j), column)))
                    .reduce(Complex.ZERO, Complex::plus)
                    .abs();
            from.add(nodes.get(Collections.max(up, Comparator.comparingDouble(coupling))));
        }
        branches.add(
                new Branch(element, down, from, down.stream().map(nodes::get).toList(), ohms, element.ratingAmps(far)));
    }

    /** What lies beyond the tree counts as a frozen load, which will not do for a device. */
    private void requireDevicesReached(PowerFlow flow) {
        List<Device> devices = flow.feeder().devices();
        for (int d = 0; d < devices.size(); d++) {
            Connection connection = devices.get(d).connection();
            if (flow.isSupplied(d)
                    && !reached.contains(
                            new Node(connection.bus(), connection.pairs().get(0).from()))) {
                throw refusal("device " + devices.get(d).id()
                        + " is on an ungrounded bus or behind a three-winding transformer");
            }
        }
    }

    private static IllegalArgumentException refusal(String cause) {
        return new IllegalArgumentException(
                "the three-pass method needs a radial, grounded network with its neutrals reduced away, but " + cause);
    }
}
