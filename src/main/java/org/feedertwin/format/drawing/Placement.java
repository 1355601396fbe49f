package org.feedertwin.format.drawing;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.feedertwin.network.Bus;
import org.feedertwin.network.FeederTree;

/**
 * Where each bus is drawn, with y upwards.
 *
 * @param geographic whether these are the file's coordinates, whose proportions must be kept
 */
public record Placement(double[] x, double[] y, boolean geographic) {

    /** Models often give coordinates to their primary network alone, and leave out every customer's bus. */
    private static final double LEAST_PLACED_SHARE = 0.2;

    public static Placement of(List<Bus> buses, FeederTree tree) {
        long placed = buses.stream()
                .map(Bus::position)
                .filter(Objects::nonNull)
                .distinct()
                .count();
        return placed > 1 && placed >= LEAST_PLACED_SHARE * buses.size() ? fromCoordinates(buses, tree) : asTree(tree);
    }

    /** A bus without coordinates stands on its nearest relative that has them. */
    private static Placement fromCoordinates(List<Bus> buses, FeederTree tree) {
        Bus.Position[] at = buses.stream().map(Bus::position).toArray(Bus.Position[]::new);
        Bus.Position anywhere =
                Stream.of(at).filter(Objects::nonNull).findFirst().orElseThrow();
        List<Integer> order = tree.order();
        for (int i = order.size() - 1; i >= 0; i--) {
            int parent = tree.parent(order.get(i));
            if (parent != FeederTree.ROOT && at[parent] == null) {
                at[parent] = at[order.get(i)];
            }
        }
        for (int bus : order) {
            if (at[bus] == null) {
                at[bus] = tree.parent(bus) == FeederTree.ROOT ? anywhere : at[tree.parent(bus)];
            }
        }
        return new Placement(
                Stream.of(at).mapToDouble(Bus.Position::x).toArray(),
                Stream.of(at).mapToDouble(Bus.Position::y).toArray(),
                true);
    }

    /** A single-line diagram: the longest way on from each bus stays in its row, and each lateral takes new rows below. */
    private static Placement asTree(FeederTree tree) {
        List<Integer> order = tree.order();
        int[] reach = new int[order.size()];
        List<List<Integer>> children = Stream.<List<Integer>>generate(ArrayList::new)
                .limit(order.size())
                .toList();
        Deque<Integer> waiting = new ArrayDeque<>();
        for (int i = order.size() - 1; i >= 0; i--) {
            int bus = order.get(i);
            int parent = tree.parent(bus);
            if (parent == FeederTree.ROOT) {
                waiting.push(bus);
            } else {
                reach[parent] = Math.max(reach[parent], reach[bus] + 1);
                children.get(parent).add(bus);
            }
        }
        double[] y = new double[order.size()];
        int row = 0;
        while (!waiting.isEmpty()) {
            int bus = waiting.pop();
            y[bus] = -row;
            row += children.get(bus).isEmpty() ? 1 : 0;
            children.get(bus).stream()
                    .sorted(Comparator.comparingInt(child -> reach[child]))
                    .forEach(waiting::push);
        }
        return new Placement(tree.along(branch -> 1), y, false);
    }
}
