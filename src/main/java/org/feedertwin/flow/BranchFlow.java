package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Element;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;

/**
 * What one line, transformer or reactor carries.
 *
 * @param ends one for each terminal
 * @param loading the highest current as a share of its rating; NaN where the file states none
 */
public record BranchFlow(Element element, List<End> ends, double loading) {

    /** By loading, and those without a rating after them by their loss. */
    public static final Comparator<BranchFlow> HEAVIEST_FIRST = Comparator.comparingDouble(
                    (BranchFlow branch) -> Double.isNaN(branch.loading) ? 1 : -branch.loading)
            .thenComparingDouble(branch -> -branch.lossKw());

    /**
     * @param kva the power into the element
     * @param amps for each conductor, by the node that it joins; none for one on ground
     */
    public record End(String bus, Complex kva, SortedMap<Integer, Double> amps) {}

    /** Of every element that joins two buses, or whose power counts as loss. */
    public static List<BranchFlow> all(FlowResult flow) {
        return flow.powerFlow().feeder().network().elements().stream()
                .filter(element -> element.countsAsLoss() && !(element instanceof Capacitor))
                .map(element -> of(flow, element))
                .toList();
    }

    private static BranchFlow of(FlowResult flow, Element element) {
        Iterator<Complex> currents = flow.currents(element).iterator();
        int phasesPerNode = flow.powerFlow().feeder().network().phasesPerNode();
        List<End> ends = new ArrayList<>();
        double loading = Double.NaN;
        for (Terminal terminal : element.terminals()) {
            double ratingAmps = element.ratingAmps(ends.size());
            SortedMap<Integer, Double> amps = new TreeMap<>();
            Complex kva = Complex.ZERO;
            for (int node : terminal.nodes()) {
                Complex current = currents.next();
                if (node != Node.GROUND) {
                    kva = kva.plus(flow.volts(new Node(terminal.bus(), node))
                            .times(current.conjugate())
                            .times(phasesPerNode / 1000.0));
                    amps.merge(node, current.abs(), Math::max);
                    boolean rated = ratingAmps > 0
                            && Double.isFinite(ratingAmps)
                            && !(element instanceof Transformer && node >= Node.NEUTRAL);
                    loading = rated && !(loading >= current.abs() / ratingAmps) ? current.abs() / ratingAmps : loading;
                }
            }
            ends.add(new End(terminal.bus(), kva, amps));
        }
        return new BranchFlow(element, List.copyOf(ends), loading);
    }

    public double lossKw() {
        return ends.stream().mapToDouble(end -> end.kva().re()).sum();
    }

    public double highestAmps() {
        return ends.get(0).amps().values().stream()
                .mapToDouble(Double::doubleValue)
                .max()
                .orElse(0);
    }
}
