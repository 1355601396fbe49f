package org.feedertwin.network;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A network's buses as a tree that grows breadth first from its sources. Buses are numbered as the network lists them. */
public final class FeederTree {

    /** Two buses that an element joins. */
    public record Branch(int from, int to, double km, double ohms) {}

    public static final int ROOT = -1;

    private final Map<String, Integer> numbers = new HashMap<>();
    private final List<Branch> branches = new ArrayList<>();
    private final List<Integer> order = new ArrayList<>();
    private final Branch[] upstream;

    public FeederTree(Network network) {
        network.buses().forEach(bus -> numbers.put(bus.name(), numbers.size()));
        upstream = new Branch[network.buses().size()];
        List<List<Branch>> leaving = Stream.<List<Branch>>generate(ArrayList::new)
                .limit(upstream.length)
                .toList();
        network.elements().stream()
                .filter(element -> element.terminals().stream()
                        .noneMatch(end -> end.open().size() == end.nodes().size()))
                .flatMap(this::branchesOf)
                .forEach(branch -> {
                    if (leaving.get(branch.from).stream().noneMatch(other -> other.to == branch.to)) {
                        branches.add(branch);
                        leaving.get(branch.from).add(branch);
                        leaving.get(branch.to).add(new Branch(branch.to, branch.from, branch.km, branch.ohms));
                    }
                });
        IntStream sources = network.sources().stream()
                .mapToInt(source -> number(source.terminal().bus()));
        IntStream.concat(sources, IntStream.range(0, upstream.length)).forEach(root -> grow(root, leaving));
    }

    private Stream<Branch> branchesOf(Element element) {
        int from = number(element.terminals().get(0).bus());
        double km = element instanceof Line line ? line.lengthKm() : 0;
        double ohms = element instanceof Line line ? line.seriesOhms().get(0, 0).abs() : 0;
        return element.terminals().stream()
                .map(end -> new Branch(from, number(end.bus()), km, ohms))
                .filter(branch -> branch.to != from);
    }

    private void grow(int root, List<List<Branch>> leaving) {
        if (upstream[root] != null) {
            return;
        }
        upstream[root] = new Branch(ROOT, root, 0, 0);
        order.add(root);
        for (int next = order.size() - 1; next < order.size(); next++) {
            for (Branch branch : leaving.get(order.get(next))) {
                if (upstream[branch.to] == null) {
                    upstream[branch.to] = branch;
                    order.add(branch.to);
                }
            }
        }
    }

    public int number(String bus) {
        return Objects.requireNonNull(numbers.get(bus), bus);
    }

    /** Every closed connection, those that make loops included. */
    public List<Branch> branches() {
        return branches;
    }

    /** The buses, each after its parent. */
    public List<Integer> order() {
        return order;
    }

    public int parent(int bus) {
        return upstream[bus].from;
    }

    /** "km"; where the file gives no lengths, "ohms" of line, or else "branches". */
    public String distanceUnit() {
        if (branches.stream().anyMatch(branch -> branch.km > 0)) {
            return "km";
        }
        return branches.stream().anyMatch(branch -> branch.ohms > 0) ? "ohms" : "branches";
    }

    /** Of each bus from its source, in {@link #distanceUnit}. */
    public double[] distances() {
        return along(
                switch (distanceUnit()) {
                    case "km" -> Branch::km;
                    case "ohms" -> Branch::ohms;
                    default -> branch -> 1;
                });
    }

    /** For each bus, a quantity summed over the path from its source. */
    public double[] along(ToDoubleFunction<Branch> quantity) {
        double[] sums = new double[upstream.length];
        for (int bus : order) {
            sums[bus] = parent(bus) == ROOT ? 0 : sums[parent(bus)] + quantity.applyAsDouble(upstream[bus]);
        }
        return sums;
    }
}
