package org.feedertwin.twin.plan;

import java.util.List;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.message.Decision;

/**
 * Orders that power flows have checked.
 *
 * @param reasons by device, such as "overvoltage at 899.b"
 * @param passes how often the dispatcher linearised the network
 */
public record Plan(Setpoints orders, Decision.Status status, List<String> reasons, int passes, double modelErrorPct) {
    public Plan {
        reasons = List.copyOf(reasons);
    }
}
