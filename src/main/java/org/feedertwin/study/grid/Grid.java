package org.feedertwin.study.grid;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Network;
import org.feedertwin.network.VoltageLimits;

/**
 * A balanced network in per unit. Every bus that holds its voltage has at least one regulating unit.
 *
 * @param units those in service
 */
public record Grid(double baseMva, List<GridBus> buses, List<GridBranch> branches, List<GridUnit> units) {
    public Grid {
        buses = List.copyOf(buses);
        branches = List.copyOf(branches);
        units = List.copyOf(units);
    }

    /**
     * The grid of a balanced network of lines, fixed branches and shunts. A source becomes a unit without limits at a
     * fixed voltage, and a generator keeps its active power.
     *
     * @throws IllegalArgumentException if the network is of another kind
     */
    public static Grid of(Network network, VoltageLimits limits) {
        return new NetworkToGrid(network, limits).grid();
    }

    /** This grid in volts and ohms, for the general power flow. Reactive limits do not carry over. */
    public Network toNetwork() {
        return new GridToNetwork(this).network();
    }

    /** Each bus's place in the list, by its name. */
    public Map<String, Integer> busPlaces() {
        return places(buses, GridBus::name);
    }

    public Map<String, Integer> branchPlaces() {
        return places(branches, GridBranch::name);
    }

    private static <T> Map<String, Integer> places(List<T> items, Function<T, String> names) {
        return IntStream.range(0, items.size())
                .boxed()
                .collect(Collectors.toMap(place -> names.apply(items.get(place)), place -> place, Math::min));
    }

    public Grid withBuses(List<GridBus> changed) {
        return new Grid(baseMva, changed, branches, units);
    }

    public Grid withBranches(List<GridBranch> changed) {
        return new Grid(baseMva, buses, changed, units);
    }

    public Grid withUnits(List<GridUnit> changed) {
        return new Grid(baseMva, buses, branches, changed);
    }

    public Grid withLoadsScaled(double factor) {
        return withBuses(buses.stream()
                .map(bus -> bus.withLoad(bus.load().times(factor)))
                .toList());
    }

    /** Every load's active and reactive power made positive. */
    public Grid withAbsoluteLoads() {
        return withBuses(buses.stream()
                .map(bus -> bus.withLoad(new Complex(
                        Math.abs(bus.load().re()), Math.abs(bus.load().im()))))
                .toList());
    }

    /** Every unit free to run down to no active power. */
    public Grid withoutMinimumOutputs() {
        return withUnits(units.stream()
                .map(unit -> {
                    GridUnit.Capability old = unit.capability();
                    Range active = new Range(Math.min(0, old.p().min()), old.p().max());
                    return unit.withCapability(new GridUnit.Capability(active, old.q(), old.cuts()));
                })
                .toList());
    }

    /** The closed branches that reach a slack bus, with their buses and units: the part that a study works on. */
    public Grid energised() {
        BitSet live = walkFromSlack((branch, bus) -> {});
        int[] place = new int[buses.size()];
        List<GridBus> kept = new ArrayList<>();
        for (int bus = live.nextSetBit(0); bus >= 0; bus = live.nextSetBit(bus + 1)) {
            place[bus] = kept.size();
            kept.add(buses.get(bus));
        }
        return new Grid(
                baseMva,
                kept,
                branches.stream()
                        .filter(branch -> branch.closed() && live.get(branch.from()))
                        .map(branch -> branch.between(place[branch.from()], place[branch.to()]))
                        .toList(),
                units.stream()
                        .filter(unit -> live.get(unit.bus()))
                        .map(unit -> unit.at(place[unit.bus()]))
                        .toList());
    }

    /** Hears of each branch of a spanning tree, and the bus that it leads to. */
    public interface TreeVisitor {
        void reach(int branch, int bus);
    }

    /** Walks the closed branches outwards from the slack buses, and returns the buses that it met. */
    public BitSet walkFromSlack(TreeVisitor visitor) {
        List<List<Integer>> incident = Stream.<List<Integer>>generate(ArrayList::new)
                .limit(buses.size())
                .toList();
        for (int branch = 0; branch < branches.size(); branch++) {
            if (branches.get(branch).closed()) {
                incident.get(branches.get(branch).from()).add(branch);
                incident.get(branches.get(branch).to()).add(branch);
            }
        }
        BitSet reached = new BitSet();
        Deque<Integer> frontier = IntStream.range(0, buses.size())
                .filter(bus -> buses.get(bus).role() == GridBus.Role.SLACK)
                .boxed()
                .collect(Collectors.toCollection(ArrayDeque::new));
        frontier.forEach(reached::set);
        while (!frontier.isEmpty()) {
            int bus = frontier.pop();
            for (int branch : incident.get(bus)) {
                int other = branches.get(branch).end(branches.get(branch).from() == bus ? 1 : 0);
                if (!reached.get(other)) {
                    reached.set(other);
                    visitor.reach(branch, other);
                    frontier.add(other);
                }
            }
        }
        return reached;
    }
}
