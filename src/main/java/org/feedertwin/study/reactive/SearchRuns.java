package org.feedertwin.study.reactive;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.ojalgo.random.SampleSet;

/** The independent runs of a population search, in the order of their seeds. */
public record SearchRuns(List<Run> runs) {
    /** @param point null if the power flow diverged at the best position */
    public record Run(long seed, long powerFlows, @Nullable ReactivePoint point) {}

    /** Of the objective. The deviation is that of a sample, and 0 for a single run. */
    public record Spread(int count, double best, double mean, double worst, double standardDeviation) {}

    public SearchRuns {
        runs = List.copyOf(runs);
    }

    public Optional<ReactivePoint> best() {
        return points().min(ReactivePoint.BEST_FIRST);
    }

    /** Over the runs that ended within limits; its figures are NaN if none did. */
    public Spread spread() {
        double[] values = points().filter(ReactivePoint::isFeasible)
                .mapToDouble(ReactivePoint::objective)
                .toArray();
        if (values.length == 0) {
            return new Spread(0, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
        }
        SampleSet all = SampleSet.wrap(values);
        return new Spread(
                values.length,
                all.getMinimum(),
                all.getMean(),
                all.getMaximum(),
                values.length > 1 ? all.getStandardDeviation() : 0);
    }

    private Stream<ReactivePoint> points() {
        return runs.stream().flatMap(run -> Stream.ofNullable(run.point()));
    }
}
