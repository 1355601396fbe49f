package org.feedertwin.format.drawing;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.feedertwin.network.FeederTree;
import org.feedertwin.network.Network;
import org.feedertwin.network.Transformer;

/** Finds the primary phase behind each single-phase transformer. A split-phase secondary's legs are nodes 1 and 2 on any phase. */
public final class SinglePhaseSupply {

    private SinglePhaseSupply() {}

    public static Map<Integer, String> byBus(Network network, FeederTree tree) {
        Map<Integer, List<Transformer>> units = network.elements().stream()
                .filter(Transformer.class::isInstance)
                .map(Transformer.class::cast)
                .collect(Collectors.groupingBy(
                        unit -> tree.number(unit.windings().get(1).terminal().bus())));
        Map<Integer, String> phases = new HashMap<>();
        for (int bus : tree.order()) {
            int parent = tree.parent(bus);
            Optional.ofNullable(phases.get(parent))
                    .or(() -> primaryPhase(units.getOrDefault(bus, List.of()), parent, tree))
                    .ifPresent(phase -> phases.put(bus, phase));
        }
        return phases;
    }

    /** Several units that feed one bus are a bank, which keeps its phases. */
    private static Optional<String> primaryPhase(List<Transformer> units, int parent, FeederTree tree) {
        if (units.size() != 1) {
            return Optional.empty();
        }
        Transformer.Winding primary = units.get(0).windings().get(0);
        Transformer.Winding secondary = units.get(0).windings().get(1);
        // A regulator may stand on one phase, with plain jumpers on the others.
        if (primary.coils().size() != 1
                || tree.number(primary.terminal().bus()) != parent
                || secondary.coilVolts() > primary.coilVolts() / 2) {
            return Optional.empty();
        }
        return primary.terminal().nodes().stream()
                .filter(node -> node >= 1 && node <= 3)
                .findFirst()
                .map(node -> "abc".substring(node - 1, node));
    }
}
