package org.feedertwin.twin.audit;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedertwin.twin.intake.Meter;

/** Finds meters whose readings belong to another time: stuck ones, and those whose voltage follows the feeder's of some intervals before or after. */
final class MeterClocks {
    private static final Duration LONGEST_SHIFT = Duration.ofHours(14);

    /** The shift must leave less than this share of the variance. */
    private static final double LEFT_SHARE = 0.4;

    private static final int LEAST_PAIRS = 24;

    private MeterClocks() {}

    static List<Finding> of(EstimatorPass pass, List<Instant> starts) {
        List<Finding> findings = new ArrayList<>();
        Map<Instant, Integer> places = new HashMap<>();
        starts.forEach(start -> places.put(start, places.size()));
        pass.meters.forEach((meter, seen) -> {
            if (seen.stuck >= Audit.often(seen)) {
                findings.add(Finding.of(
                        Finding.Kind.METER_ERROR,
                        meter.key(),
                        "its readings",
                        "one value, stuck",
                        Math.sqrt(seen.stuck)));
            } else {
                shifted(meter, seen, pass.feeder.rules().interval(), starts, places)
                        .ifPresent(findings::add);
            }
        });
        return findings;
    }

    private static Optional<Finding> shifted(
            Meter meter,
            EstimatorPass.Seen seen,
            Duration interval,
            List<Instant> starts,
            Map<Instant, Integer> places) {
        IntFunction<double[]> residualPu = shift -> IntStream.range(0, starts.size())
                .mapToDouble(t -> {
                    Integer then = places.get(starts.get(t).minus(interval.multipliedBy(shift)));
                    return then == null ? Double.NaN : seen.measuredPu[t] - seen.modelPu[then];
                })
                .toArray();
        int most = (int) LONGEST_SHIFT.dividedBy(interval);
        double[] variances = IntStream.rangeClosed(-most, most)
                .mapToDouble(shift -> variance(residualPu.apply(shift)))
                .toArray();
        int best = IntStream.range(0, variances.length)
                .boxed()
                .min(Comparator.comparingDouble(k -> variances[k]))
                .orElseThrow();
        long minutes = interval.toMinutes() * (best - most);
        return variances[best] < LEFT_SHARE * variances[most]
                ? Optional.of(Finding.of(
                                Finding.Kind.METER_ERROR,
                                meter.key(),
                                "its clock",
                                Math.abs(minutes) + " minutes " + (minutes > 0 ? "ahead" : "behind"),
                                Math.sqrt(seen.readings * (1 - variances[best] / variances[most])))
                        .with("", new Finding.Evidence(meter.key(), seen.residualPu(), residualPu.apply(best - most))))
                : Optional.empty();
    }

    private static double variance(double[] values) {
        double[] known = DoubleStream.of(values).filter(Double::isFinite).toArray();
        double mean = DoubleStream.of(known).average().orElse(0);
        return known.length < LEAST_PAIRS
                ? Double.POSITIVE_INFINITY
                : DoubleStream.of(known)
                                .map(value -> (value - mean) * (value - mean))
                                .sum()
                        / known.length;
    }
}
