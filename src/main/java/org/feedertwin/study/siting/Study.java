package org.feedertwin.study.siting;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Feeder;

/**
 * What all parts of one search share.
 *
 * @param candidates how a device would be connected, for each bus of the tree that may take one
 * @param unitKva a typical power, by which programs are scaled
 * @param unitLossKw a typical cost, likewise
 */
record Study(
        Feeder feeder,
        PlanRequest request,
        BusTree tree,
        SortedMap<Integer, Connection> candidates,
        double unitKva,
        double unitLossKw) {

    /** A device takes all of its bus's phases, the same way as their voltages are judged. Unless buses are named, that must be three. */
    static SortedMap<Integer, Connection> candidates(PowerFlow flow, BusTree tree, Set<String> allowed) {
        Map<String, List<Connection.Pair>> pairs = flow.voltagePoints().stream()
                .collect(Collectors.groupingBy(
                        VoltagePoint::bus,
                        Collectors.mapping(
                                point -> new Connection.Pair(point.from(), point.to()), Collectors.toList())));
        SortedMap<Integer, Connection> candidates = new TreeMap<>();
        for (int bus = 0; bus < tree.size(); bus++) {
            String name = tree.name(bus);
            List<Connection.Pair> own = pairs.getOrDefault(name, List.of());
            if (allowed.isEmpty()
                    ? own.size() * flow.feeder().network().phasesPerNode() == 3
                    : !own.isEmpty() && allowed.contains(name)) {
                candidates.put(bus, new Connection(name, own));
            }
        }
        return candidates;
    }

    Connection connection(Site site) {
        return Objects.requireNonNull(candidates.get(site.bus()));
    }

    /** How many devices of a kind there is room for. */
    int count(DeviceKind kind) {
        return Math.min(request.allowance(kind).count(), candidates.size());
    }

    boolean isVariable() {
        return request.operation() == PlanRequest.Operation.VARIABLE;
    }
}
