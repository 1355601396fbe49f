package org.feedertwin.flow.control;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Control;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.RegulatorControl;
import org.feedertwin.network.Transformer;

/**
 * How the regulators answer a small change, with their taps taken as continuous.
 *
 * <p>Regulator r holds what its relay sees, h_r, within b_r of its target. With t the taps and u any injection, a result g then
 * has the gradient g_u − wᵀ h_u, where h_tᵀ w = g_t; so w_r is how g follows r's target. Wherever the regulators happen to rest, g
 * is within Σ |w_r| b_r of its value with all of them on target. Only that part of a band counts which the tap's range reaches,
 * so that b_r shrinks to nothing as a regulator runs out of taps.
 */
public final class RegulatorResponse {
    private static final double DIFFERENCE_PU = 1e-5;
    private static final double SLIGHT_PU = 0.002;

    /**
     * A result, with the regulators answering.
     *
     * @param onTarget how much greater it would be with every regulator on its target
     * @param band how much greater or less than that it may be
     * @param perTarget w
     */
    public record Regulated(Sensitivity.Gradient gradient, double onTarget, double band, List<Double> perTarget) {}

    /**
     * One regulator that is free to move.
     *
     * @param perTapAmps the change of the current into each conductor with its tap, at fixed voltages
     * @param seen the gradient of h
     * @param ownPerTap what the tap adds to h by itself
     * @param errorVolts and {@code halfBandVolts}: the middle and the half width of what its taps reach of its band, from h
     */
    private record Free(
            Transformer unit,
            List<Node> nodes,
            List<Complex> perTapAmps,
            Sensitivity.Gradient seen,
            double ownPerTap,
            double errorVolts,
            double halfBandVolts) {}

    private final FlowResult flow;
    private final List<Free> free = new ArrayList<>();

    /** The inverse of h_t. */
    private final ComplexMatrix tapsPerVolt;

    /** @param acting the controls that are not held */
    public RegulatorResponse(Sensitivity sensitivity, List<Control> acting) {
        flow = sensitivity.result();
        var equipment = new Equipment(flow.powerFlow().feeder().network(), acting);
        Set<String> moved = new HashSet<>();
        for (Control control : acting) {
            if (control instanceof RegulatorControl regulator && moved.add(regulator.transformer())) {
                var unit = (Transformer) equipment.get(regulator.element());
                new RegulatorRelay(regulator)
                        .holding(unit, flow)
                        .map(view -> linearised(sensitivity, unit, view))
                        .filter(relay -> relay.halfBandVolts >= 0)
                        .ifPresent(free::add);
            }
        }
        tapsPerVolt = ComplexMatrix.of(
                        free.size(),
                        (r, t) -> new Complex(perTap(free.get(r).seen, t) + (r == t ? free.get(r).ownPerTap : 0), 0))
                .inverse();
    }

    private Free linearised(Sensitivity sensitivity, Transformer unit, RegulatorRelay.View view) {
        List<Node> nodes = unit.terminals().stream()
                .flatMap(end -> end.nodes().stream().map(node -> new Node(end.bus(), node)))
                .toList();
        List<Complex> above = flow.currents(unit.withTapPu(unit.tapPu() + DIFFERENCE_PU));
        List<Complex> below = flow.currents(unit.withTapPu(unit.tapPu() - DIFFERENCE_PU));
        List<Complex> perTapAmps = IntStream.range(0, nodes.size())
                .mapToObj(k -> above.get(k).minus(below.get(k)).times(0.5 / DIFFERENCE_PU))
                .toList();
        ComplexMatrix siemens = unit.admittance();
        Sensitivity.Gradient seen = sensitivity.ofVolts(
                Stream.concat(Stream.of(view.from(), view.to()), nodes.stream()).toList(),
                Stream.concat(
                                Stream.of(view.perVolt(), view.perVolt().times(-1)),
                                IntStream.range(0, nodes.size())
                                        .mapToObj(k -> view.perAmp().times(siemens.get(view.conductor(), k))))
                        .toList());
        double ownPerTap = view.perAmp().times(perTapAmps.get(view.conductor())).re();
        double perTap = seen.perDrawn(nodes, perTapAmps) + ownPerTap;
        double atLowest = perTap * (unit.tapChanger().minPu() - unit.tapPu());
        double atHighest = perTap * (unit.tapChanger().maxPu() - unit.tapPu());
        double errorVolts = view.target().volts() - view.seenVolts();
        double low = Math.max(errorVolts - view.target().bandVolts() / 2, Math.min(atLowest, atHighest));
        double high = Math.min(errorVolts + view.target().bandVolts() / 2, Math.max(atLowest, atHighest));
        return new Free(unit, nodes, perTapAmps, seen, ownPerTap, (low + high) / 2, (high - low) / 2);
    }

    private double perTap(Sensitivity.Gradient gradient, int regulator) {
        return gradient.perDrawn(free.get(regulator).nodes, free.get(regulator).perTapAmps);
    }

    /** @param atFixedTaps of a result that depends on the taps through the voltages alone */
    public Regulated of(Sensitivity.Gradient atFixedTaps) {
        double[] perTap = IntStream.range(0, free.size())
                .mapToDouble(t -> perTap(atFixedTaps, t))
                .toArray();
        Sensitivity.Gradient gradient = atFixedTaps;
        List<Double> perTarget = new ArrayList<>();
        double onTarget = 0;
        double band = 0;
        for (int r = 0; r < perTap.length; r++) {
            double w = 0;
            for (int t = 0; t < perTap.length; t++) {
                w += perTap[t] * tapsPerVolt.get(t, r).re();
            }
            gradient = gradient.plus(free.get(r).seen, -w);
            onTarget += w * free.get(r).errorVolts;
            band += Math.abs(w) * free.get(r).halfBandVolts;
            perTarget.add(w);
        }
        return new Regulated(gradient, onTarget, band, perTarget);
    }

    /** The network with each regulator at that edge of its band at which a result is greatest, or for a negative sign least. */
    public PowerFlow atEdges(Regulated result, double sign) {
        Map<String, Double> moved = new HashMap<>();
        for (int t = 0; t < free.size(); t++) {
            Transformer unit = free.get(t).unit;
            double tapPu = unit.tapPu();
            for (int r = 0; r < free.size(); r++) {
                tapPu += tapsPerVolt.get(t, r).re()
                        * (free.get(r).errorVolts
                                + towardEdge(sign * result.perTarget.get(r), free.get(r).halfBandVolts));
            }
            moved.put(unit.name(), unit.tapChanger().withinRange(tapPu) - unit.tapPu());
        }
        Network network = flow.powerFlow().feeder().network();
        return moved.isEmpty() ? flow.powerFlow() : flow.powerFlow().withNetwork(network.withTapsMoved(moved));
    }

    /** One that hardly moves the result stays near its target, or a chance sign would swing it across its band. */
    private static double towardEdge(double perTarget, double halfBandVolts) {
        return halfBandVolts * Math.max(-1, Math.min(1, perTarget * halfBandVolts / SLIGHT_PU));
    }
}
