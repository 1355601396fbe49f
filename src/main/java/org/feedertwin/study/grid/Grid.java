package org.feedertwin.study.grid;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

    /** The closed branches that reach a slack bus, with their buses and units: the part that a study works on. */
    public Grid energised() {
        BitSet live = reachedFromSlack();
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

    private BitSet reachedFromSlack() {
        List<List<Integer>> neighbours = Stream.<List<Integer>>generate(ArrayList::new)
                .limit(buses.size())
                .toList();
        for (GridBranch branch : branches) {
            if (branch.closed()) {
                neighbours.get(branch.from()).add(branch.to());
                neighbours.get(branch.to()).add(branch.from());
            }
        }
        BitSet reached = new BitSet();
        Deque<Integer> frontier = IntStream.range(0, buses.size())
                .filter(bus -> buses.get(bus).role() == GridBus.Role.SLACK)
                .boxed()
                .collect(Collectors.toCollection(ArrayDeque::new));
        while (!frontier.isEmpty()) {
            int bus = frontier.pop();
            if (!reached.get(bus)) {
                reached.set(bus);
                frontier.addAll(neighbours.get(bus));
            }
        }
        return reached;
    }
}
