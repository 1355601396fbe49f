package org.feedertwin.twin.plan;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.DeviceSettings;
import org.jspecify.annotations.Nullable;

/**
 * What power flows say of some settings.
 *
 * @param forecast one for each scenario; none if any has no steady state
 * @param flows those, and the ones at design points
 * @param constraints the limits that are passed or nearest to it
 * @param passed the limit that a scenario passes furthest as it is forecast, with no allowance
 */
record Verification(
        List<DeviceSettings> settings,
        List<ScenarioFlow> forecast,
        List<ScenarioFlow> flows,
        List<ChanceConstraint> constraints,
        @Nullable ChanceConstraint passed) {

    /** The contract's own tolerance. */
    static final double TOLERANCE_PU = 1e-4;

    boolean converged() {
        return !forecast.isEmpty();
    }

    boolean isSafe() {
        return severityPu() == 0;
    }

    /** The largest excess, or zero. */
    double worstPu() {
        return converged()
                ? constraints.stream()
                        .mapToDouble(constraint -> constraint.excessPu)
                        .reduce(0, Math::max)
                : Double.POSITIVE_INFINITY;
    }

    /** How unsafe the settings are, for choosing among those that all are. */
    double severityPu() {
        Map<NetworkLimit.Group, Double> worst = new LinkedHashMap<>();
        constraints.stream()
                .filter(constraint -> constraint.excessPu > TOLERANCE_PU)
                .forEach(constraint -> worst.merge(
                        constraint.limit.group(), weight(constraint.limit) * constraint.excessPu, Math::max));
        return converged()
                ? worst.values().stream().mapToDouble(Double::doubleValue).sum()
                : Double.POSITIVE_INFINITY;
    }

    /** Undervoltage is mostly the loads' doing, and is not to be met by passing another limit with our own output. */
    static double weight(NetworkLimit limit) {
        return limit.kind() == Violation.Kind.UNDERVOLTAGE ? 0.2 : 1;
    }
}
