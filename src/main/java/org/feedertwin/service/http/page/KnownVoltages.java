package org.feedertwin.service.http.page;

import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Node;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.message.Mode;
import org.jspecify.annotations.Nullable;

/**
 * What was measured and estimated in one interval, beside what was expected when it was commanded.
 *
 * @param start in seconds since 1970
 * @param rows those nearest to a limit first
 */
record KnownVoltages(long start, int places, List<Row> rows) {
    private static final int MOST_ROWS = 200;

    /** @param deviationPu the standard deviation of the estimate's error; known for loads */
    @JsonNaming(SnakeCaseStrategy.class)
    record Row(
            String place,
            @Nullable Double expectedPu,
            @Nullable Double measuredPu,
            double estimatedPu,
            @Nullable Double deviationPu) {}

    static KnownVoltages of(Feeder feeder, Review review, @Nullable DecisionRecord commanded) {
        Map<String, Double> points = new HashMap<>();
        if (commanded != null && commanded.decision().validFrom().equals(review.start())) {
            // In shadow mode the expectation is of commands that no device got.
            boolean sent = commanded.decision().mode() != Mode.SHADOW;
            commanded
                    .points()
                    .forEach(point -> points.put(point.name(), sent ? point.expectedPu() : point.uncontrolledPu()));
        }
        var meters = new Meters(feeder);
        Map<String, Review.MeterVoltage> measured = new LinkedHashMap<>();
        review.voltages().forEach(each -> measured.put(each.meter(), each));
        List<Row> rows = new ArrayList<>();
        for (Review.LoadReview load : review.loads()) {
            Optional<Review.MeterVoltage> own = Stream.of("load.", "site.")
                    .flatMap(kind -> Stream.ofNullable(measured.remove(kind + load.load())))
                    .findFirst();
            rows.add(new Row(
                    load.load(),
                    expected(points, meters.named("load." + load.load())),
                    own.map(Review.MeterVoltage::measuredPu).orElse(null),
                    load.vPu(),
                    load.vDeviationPu()));
        }
        measured.forEach((name, each) -> rows.add(
                new Row(name, expected(points, meters.named(name)), each.measuredPu(), each.predictedPu(), null)));
        VoltageLimits.Band band = feeder.rules().voltage().general();
        rows.sort(Comparator.comparingDouble(
                row -> Math.min(band.maxPu() - row.estimatedPu, row.estimatedPu - band.minPu())));
        return new KnownVoltages(
                review.start().getEpochSecond(),
                rows.size(),
                rows.stream().limit(MOST_ROWS).toList());
    }

    private static @Nullable Double expected(Map<String, Double> points, @Nullable Meter meter) {
        OptionalDouble mean = Stream.ofNullable(meter)
                .flatMap(each -> each.connection().pairs().stream()
                        .map(pair -> points.get(each.connection().bus() + "." + Node.letter(pair.from()))))
                .filter(Objects::nonNull)
                .mapToDouble(Double::doubleValue)
                .average();
        return mean.isPresent() ? Rounding.of(mean.getAsDouble()) : null;
    }
}
