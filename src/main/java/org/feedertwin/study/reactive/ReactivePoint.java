package org.feedertwin.study.reactive;

import java.util.Comparator;
import java.util.List;
import org.feedertwin.study.grid.BrokenLimit;
import org.feedertwin.study.grid.SolvedGrid;

/**
 * Settings of the controls, and what the AC power flow finds at them.
 *
 * @param values in the order of the controls
 * @param objective the one of the three figures that was minimised
 * @param brokenLimits of load-bus voltages, generators' reactive powers, ratings and angles
 */
public record ReactivePoint(
        List<Double> values,
        double objective,
        double lossMw,
        double deviationPu,
        double lIndex,
        List<BrokenLimit> brokenLimits,
        SolvedGrid solved) {

    /** A point within limits comes before any that is not, and those come by how far outside they are. */
    static final Comparator<ReactivePoint> BEST_FIRST = Comparator.<ReactivePoint>comparingDouble(
                    point -> BrokenLimit.totalExcessPu(point.brokenLimits))
            .thenComparingDouble(ReactivePoint::objective);

    public ReactivePoint {
        values = List.copyOf(values);
        brokenLimits = List.copyOf(brokenLimits);
    }

    public boolean isFeasible() {
        return brokenLimits.isEmpty();
    }
}
