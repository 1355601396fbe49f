package org.feedertwin.dispatch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Gauge;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Resource;
import org.feedertwin.network.Setpoints;

/**
 * Setpoints, and the power flow that confirms them.
 *
 * @param passes how often the network was linearised
 * @param modelErrorPct the mean difference between the last cone program's voltages and the power flow's
 * @param violations of the limits as the request's margins tightened them; the worst first
 * @param binding the limits that cost something
 */
public record Dispatch(
        Status status,
        Setpoints setpoints,
        FlowResult flow,
        double curtailedKw,
        int passes,
        double modelErrorPct,
        List<Violation> violations,
        List<Binding> binding) {
    /** A limit that moves a device's best setpoint by less than this, in kW of cost for each kW or kvar, is no cause. */
    private static final double LEAST_PUSH = 1e-4;

    public enum Status {
        /** The limits hold, and no nearby setpoints cost less. */
        OPTIMAL,
        /** The limits hold, but the search stopped short of the least cost. */
        FEASIBLE,
        /** No setpoints were found that hold the limits; these come closest. */
        LIMITS_VIOLATED,
        /** No power flow converged, so nothing is known of these setpoints and {@code flow} has no figures. */
        DIVERGED
    }

    /** @param priceKw what it would save to loosen the limit by one per unit, or by one rating, at this rate */
    public record Binding(Violation.Kind kind, Gauge gauge, String where, double priceKw) {}

    public Dispatch {
        violations = List.copyOf(violations);
        binding = List.copyOf(binding);
    }

    /** What one more kW, and one more kvar, from each device would add to the cost once the others had answered. */
    public Setpoints marginalCosts() {
        Sensitivity sensitivity = flow.sensitivity();
        List<Sensitivity.Term> priced = binding.stream()
                .map(limit -> new Sensitivity.Term(
                        limit.gauge(),
                        Sensitivity.unit(flow.phasor(limit.gauge())).times(signedPriceKw(limit))))
                .toList();
        Sensitivity.Gradient loss = sensitivity.ofLoss();
        Sensitivity.Gradient limits = sensitivity.of(priced);
        return Setpoints.of(
                setpoints.size(),
                d -> loss.perDeviceKw(d) + limits.perDeviceKw(d),
                d -> loss.perDeviceKvar(d) + limits.perDeviceKvar(d));
    }

    /** By how much the cost rises with the size of the limit's gauge. */
    static double signedPriceKw(Binding limit) {
        return limit.kind() == Violation.Kind.UNDERVOLTAGE ? -limit.priceKw() : limit.priceKw();
    }

    public double lossKw() {
        return flow.lossKw();
    }

    /** Losses plus curtailment. */
    public double objectiveKw() {
        return lossKw() + curtailedKw;
    }

    /**
     * For each device, the limit that pushes hardest on its setpoint, such as "overvoltage at 899.b"; empty where none
     * does. It takes one substitution for each binding limit, so keep what it returns.
     */
    public List<Optional<String>> causes() {
        List<Optional<String>> causes = new ArrayList<>(Collections.nCopies(setpoints.size(), Optional.empty()));
        if (binding.isEmpty()) {
            return causes;
        }
        double[] hardest = new double[setpoints.size()];
        Arrays.fill(hardest, LEAST_PUSH);
        Sensitivity sensitivity = flow.sensitivity();
        for (Binding limit : binding) {
            Sensitivity.Gradient gradient = sensitivity.of(limit.gauge());
            double price = signedPriceKw(limit);
            Optional<String> cause = Optional.of(limit.kind().describe(limit.where()));
            for (int d = 0; d < hardest.length; d++) {
                Resource resource = flow.powerFlow().feeder().devices().get(d).resource();
                double onActive =
                        Math.signum(resource.unlimitedKw(resource.solarKw(), 1)) * price * gradient.perDeviceKw(d);
                double push = Math.max(onActive, -price * gradient.perDeviceKvar(d) * Math.signum(setpoints.qKvar(d)));
                if (push > hardest[d]) {
                    hardest[d] = push;
                    causes.set(d, cause);
                }
            }
        }
        return causes;
    }
}
