package org.feedertwin.twin.plan;

import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;

/**
 * What power flows say of some orders.
 *
 * @param full the power flow with every inverter at its limit; null if that or any other diverged
 * @param findings the limits that are passed or nearest to it
 */
record Assessment(Setpoints orders, @Nullable FlowResult full, List<Finding> findings) {
    /** Passing a limit with our own output counts for more than one that the loads bring about. */
    private static final double FULL_SKY_WEIGHT = 3;

    boolean converged() {
        return full != null;
    }

    boolean isSafe() {
        return severity() == 0;
    }

    /** Whether a limit itself is passed, and not only the allowance before it. */
    boolean passesALimit() {
        return findings.stream().anyMatch(finding -> finding.bare() > 0);
    }

    /** The greatest excess among some findings: negative if they all have room, and infinite if a flow diverged. */
    double worst(Predicate<Finding> among) {
        double worst = converged() ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        for (Finding finding : findings) {
            worst = among.test(finding) ? Math.max(worst, finding.excess()) : worst;
        }
        return worst;
    }

    /** How unsafe the orders are, for choosing among those that all are. */
    double severity() {
        double sum = 0;
        for (Violation.Kind kind : Violation.Kind.values()) {
            sum += FULL_SKY_WEIGHT
                    * Math.max(
                            0,
                            worst(found ->
                                    found.limit().kind() == kind && found.sky().isFull()));
            sum += Math.max(
                    0,
                    worst(found -> found.limit().kind() == kind && !found.sky().isFull()));
        }
        return sum;
    }

    List<Finding> passed() {
        return findings.stream()
                .filter(finding -> finding.excess() > 0)
                .sorted(Comparator.comparingDouble(finding -> -finding.excess()))
                .toList();
    }
}
