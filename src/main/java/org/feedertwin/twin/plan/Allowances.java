package org.feedertwin.twin.plan;

import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.feedertwin.dispatch.Margins;
import org.feedertwin.flow.RatingPoint;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;

/** The latest allowance of each limit under the full sky, as the dispatcher's margins. */
final class Allowances {
    private record Zone(Violation.Kind kind, int number) {}

    private final Map<Zone, Double> byZone = new HashMap<>();

    /** A limit that has never been near enough to look at takes the largest allowance of its family. */
    Margins after(Assessment assessment, double padPu) {
        Map<Integer, Double> byFamily = new HashMap<>();
        for (Finding finding : assessment.findings()) {
            if (finding.sky().isFull()) {
                Limit limit = finding.limit();
                byZone.put(new Zone(limit.kind(), limit.zone()), finding.allowance());
                byFamily.merge(limit.family(), finding.allowance(), Math::max);
            }
        }
        ToDoubleFunction<Limit> margin = limit -> {
            Double known = byZone.get(new Zone(limit.kind(), limit.zone()));
            return padPu + (known == null ? byFamily.getOrDefault(limit.family(), 0.0) : known);
        };
        return new Margins() {
            @Override
            public double upperPu(VoltagePoint point) {
                return margin.applyAsDouble(new Limit(Violation.Kind.OVERVOLTAGE, point));
            }

            @Override
            public double lowerPu(VoltagePoint point) {
                return margin.applyAsDouble(new Limit(Violation.Kind.UNDERVOLTAGE, point));
            }

            @Override
            public double loading(RatingPoint point) {
                return margin.applyAsDouble(new Limit(Violation.Kind.OVERLOAD, point)) / Violation.PU_PER_LOADING;
            }
        };
    }
}
