package org.feedertwin.flow;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Node;

/** One node's voltage to ground. */
public record NodeVoltage(Node node, double pu, double volts, double angleDeg) {

    /** A bus with less than this on a phase has lost it, and its unbalance means nothing. */
    private static final double LIVE_PU = 0.3;

    /** Bus by bus. */
    public static List<NodeVoltage> all(FlowResult flow) {
        Map<String, Double> baseVolts = new HashMap<>();
        flow.powerFlow().feeder().network().buses().forEach(bus -> baseVolts.put(bus.name(), bus.baseVolts()));
        return flow.powerFlow().nodes().stream()
                .map(node -> {
                    Complex volts = flow.volts(node);
                    return new NodeVoltage(
                            node,
                            volts.abs() / Objects.requireNonNull(baseVolts.get(node.bus())),
                            volts.abs(),
                            Math.toDegrees(volts.radians()));
                })
                .toList();
    }

    /** The negative sequence as a share of the positive, as IEC 61000-4-30 has it, for each bus with three live phases. */
    public static Map<String, Double> unbalance(List<NodeVoltage> nodes) {
        Map<String, List<NodeVoltage>> byBus = nodes.stream()
                .filter(voltage -> voltage.node.number() < Node.NEUTRAL)
                .collect(Collectors.groupingBy(voltage -> voltage.node.bus(), LinkedHashMap::new, Collectors.toList()));
        Map<String, Double> unbalance = new LinkedHashMap<>();
        byBus.forEach((bus, phases) -> {
            if (phases.size() == 3 && phases.stream().allMatch(phase -> phase.pu > LIVE_PU)) {
                double forward = sequence(phases, 1);
                double backward = sequence(phases, -1);
                // A bus whose phases are numbered the other way round has the two swapped.
                unbalance.put(bus, Math.min(forward, backward) / Math.max(forward, backward));
            }
        });
        return unbalance;
    }

    private static double sequence(List<NodeVoltage> phases, int turn) {
        return phases.stream()
                .map(phase ->
                        Complex.polar(phase.volts, Math.toRadians(phase.angleDeg + turn * 120.0 * phase.node.number())))
                .reduce(Complex.ZERO, Complex::plus)
                .abs();
    }
}
