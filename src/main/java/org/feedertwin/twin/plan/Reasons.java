package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.network.Device;
import org.feedertwin.network.Setpoints;

/** Names the limit behind each device's orders: of those that it pushes on, the one that is nearest and moved most. */
final class Reasons {
    private static final String NONE = "no limit at risk";

    /** A limit that is this much further away counts for 1/e as much. */
    private static final double DISTANCE_PU = 0.001;

    private Reasons() {}

    static List<String> of(Situation situation, Assessment assessment) {
        Setpoints orders = assessment.orders();
        List<String> reasons = new ArrayList<>();
        for (int i = 0; i < orders.size(); i++) {
            Device device = situation.devices().get(i);
            boolean limited = device.isPv() && orders.pKw(i) < device.kva();
            Limit cause = null;
            double strongest = Double.NEGATIVE_INFINITY;
            for (Finding finding : assessment.findings()) {
                Exposure exposure = finding.exposure();
                double push = Math.max(
                        limited && finding.sky().isFull() ? exposure.perKw(i) : 0,
                        -exposure.perKvar(i) * Math.signum(orders.qKvar(i)));
                double score =
                        push > 0 ? StrictMath.log(push) + Math.min(0, finding.excess()) / DISTANCE_PU : strongest;
                if (score > strongest) {
                    strongest = score;
                    cause = finding.limit();
                }
            }
            reasons.add(cause == null ? NONE : cause.describe());
        }
        return reasons;
    }
}
