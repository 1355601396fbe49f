package org.feedertwin.simulation.plant;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Element;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/** Measures, phase by phase, what a line or transformer delivers at its second terminal. */
final class BranchSensor {

    record Means(Injection total, double[] kw, double[] volts) {}

    private final String name;
    private final Terminal end;
    private final List<Integer> phases;
    private final double[] kw;
    private final double[] volts;
    private double kvar;
    private boolean diverged;

    BranchSensor(Element element) {
        name = element.qualifiedName();
        end = element.terminals().get(1);
        phases = end.nodes().stream()
                .filter(node -> node != Node.GROUND && node < Node.NEUTRAL)
                .distinct()
                .toList();
        kw = new double[phases.size()];
        volts = new double[phases.size()];
    }

    String name() {
        return name;
    }

    /** @param share of the interval that this step is */
    void add(@Nullable FlowResult flow, double share) {
        if (flow == null) {
            diverged = true;
            return;
        }
        // A tap that moves makes a new element.
        Network network = flow.powerFlow().feeder().network();
        Element element = network.elements().stream()
                .filter(each -> each.qualifiedName().equals(name))
                .findFirst()
                .orElseThrow();
        List<Complex> amps = flow.currents(element);
        Complex star = flow.volts(new Node(end.bus(), end.nodes().contains(Node.NEUTRAL) ? Node.NEUTRAL : Node.GROUND));
        for (int k = 0; k < phases.size(); k++) {
            Complex across = flow.volts(new Node(end.bus(), phases.get(k))).minus(star);
            int conductor =
                    element.terminals().get(0).nodes().size() + end.nodes().indexOf(phases.get(k));
            Complex kva = across.times(amps.get(conductor).conjugate()).times(-network.phasesPerNode() / 1000.0);
            kw[k] += share * kva.re();
            kvar += share * kva.im();
            volts[k] += share * across.abs();
        }
    }

    /** Ends the interval. Empty if a step had no steady state. */
    Optional<Means> read() {
        var means = new Means(new Injection(Arrays.stream(kw).sum(), kvar), kw.clone(), volts.clone());
        boolean measured = !diverged;
        Arrays.fill(kw, 0);
        Arrays.fill(volts, 0);
        kvar = 0;
        diverged = false;
        return measured ? Optional.of(means) : Optional.empty();
    }
}
