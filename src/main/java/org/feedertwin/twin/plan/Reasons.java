package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Setpoints;

/** Names the limit behind each device's settings: of those that it gives way for, the one that is nearest and moved most. */
final class Reasons {

    /** A limit that is this much further away counts for 1/e as much. */
    private static final double DISTANCE_PU = 0.001;

    private static final double FURTHEST_PU = 0.01;
    private static final double LEAST_KW = 1e-6;

    private Reasons() {}

    static List<String> of(PlanningCase problem, Verification verified) {
        List<DeviceSettings> settings = verified.settings();
        List<String> reasons = settings.stream()
                .map(set -> Objects.requireNonNullElse(set.pKw(), 0.0) != 0
                        ? "less waste over the next day"
                        : set.fixedKvar() == 0 ? "no limit at risk" : "lower losses")
                .collect(Collectors.toCollection(ArrayList::new));
        double[] strongest = new double[settings.size()];
        Arrays.fill(strongest, Double.NEGATIVE_INFINITY);
        for (ChanceConstraint constraint : verified.constraints()) {
            Setpoints output = constraint.at.output();
            for (int d = 0; d < settings.size() && constraint.excessPu > -FURTHEST_PU; d++) {
                double heldKw = constraint.at.conditions().unlimitedKw(d) - output.pKw(d);
                double push = Math.max(
                        Math.abs(heldKw) > LEAST_KW ? Math.signum(heldKw) * constraint.perKw(d) : 0,
                        -constraint.perKvar(d) * Math.signum(output.qKvar(d)));
                double score =
                        push > 0 ? StrictMath.log(push) + Math.min(0, constraint.excessPu) / DISTANCE_PU : strongest[d];
                if (score > strongest[d]) {
                    strongest[d] = score;
                    reasons.set(d, constraint.limit.describe());
                }
            }
        }
        for (int d = 0; d < settings.size(); d++) {
            Contingency expected = problem.control.get(d).expected();
            if (expected != null && !expected.keepsLimits()) {
                reasons.set(d, "it has not followed its commands");
            }
        }
        return reasons;
    }
}
