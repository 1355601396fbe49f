package org.feedertwin.service.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.Review;

/**
 * How well the twin knew a feeder over some intervals, and what the commands that shadow mode withheld would have done.
 *
 * @param violations intervals in which a meter, or the estimated state, was past a limit
 * @param measuredViolations those in which a meter's own voltage was
 * @param voltages how many were measured, and so compared with what the model and the other measurements predicted
 */
public record Scorecard(
        int intervals,
        int violations,
        int measuredViolations,
        long voltages,
        double squaredErrorPu,
        double worstErrorPu,
        Shadow shadow) {
    public static final Scorecard NONE = new Scorecard(0, 0, 0, 0, 0, 0, Shadow.NONE);

    /**
     * The intervals whose commands were withheld.
     *
     * @param prevented violations that they would have prevented
     * @param caused intervals within the limits that they would have taken outside
     * @param curtailedKwh and {@code lossKwh}: what they would have cost beyond what happened
     */
    public record Shadow(
            int intervals, int violations, int prevented, int caused, double curtailedKwh, double lossKwh) {
        static final Shadow NONE = new Shadow(0, 0, 0, 0, 0, 0);

        static Shadow of(Review review, double hours) {
            Review.Withheld withheld = review.score().withheld();
            boolean violated = review.score().violated();
            double curtailedKw = review.devices().stream()
                    .mapToDouble(DayTotals::curtailedKw)
                    .sum();
            return withheld == null
                    ? NONE
                    : new Shadow(
                            1,
                            count(violated),
                            count(violated && !withheld.violated()),
                            count(!violated && withheld.violated()),
                            hours * (withheld.curtailedKw() - curtailedKw),
                            hours * (withheld.lossKw() - review.lossKw()));
        }

        Shadow plus(Shadow other) {
            return new Shadow(
                    intervals + other.intervals,
                    violations + other.violations,
                    prevented + other.prevented,
                    caused + other.caused,
                    curtailedKwh + other.curtailedKwh,
                    lossKwh + other.lossKwh);
        }
    }

    public static Scorecard of(Review review, Duration interval) {
        double[] errorsPu = review.voltages().stream()
                .mapToDouble(each -> Math.abs(each.measuredPu() - each.predictedPu()))
                .toArray();
        return new Scorecard(
                1,
                count(review.score().violated()),
                count(review.score().measuredViolation()),
                errorsPu.length,
                DoubleStream.of(errorsPu).map(error -> error * error).sum(),
                DoubleStream.of(errorsPu).max().orElse(0),
                Shadow.of(review, (double) interval.toSeconds() / 3600));
    }

    /** Of the intervals that start from {@code from} and before {@code until}. Whole days come from their totals. */
    public static Scorecard of(History history, Feeder feeder, Instant from, Instant until) {
        ZoneId zone = feeder.site().timezone();
        Duration interval = feeder.rules().interval();
        Scorecard sum = NONE;
        for (DayTotals day : history.days()) {
            Instant dawn = day.date().atStartOfDay(zone).toInstant();
            Instant dusk = day.date().plusDays(1).atStartOfDay(zone).toInstant();
            Instant first = Collections.max(List.of(from, dawn));
            Instant end = Collections.min(List.of(until, dusk));
            if (first.equals(dawn) && end.equals(dusk)) {
                sum = sum.plus(day.score());
            } else if (first.isBefore(end)) {
                sum = history.records(first, end.plus(interval)).stream()
                        .flatMap(each -> Stream.ofNullable(each.review()))
                        .filter(review -> !review.start().isBefore(first)
                                && review.start().isBefore(end))
                        .map(review -> of(review, interval))
                        .reduce(sum, Scorecard::plus);
            }
        }
        return sum;
    }

    private static int count(boolean happened) {
        return happened ? 1 : 0;
    }

    public Scorecard plus(Scorecard other) {
        return new Scorecard(
                intervals + other.intervals,
                violations + other.violations,
                measuredViolations + other.measuredViolations,
                voltages + other.voltages,
                squaredErrorPu + other.squaredErrorPu,
                Math.max(worstErrorPu, other.worstErrorPu),
                shadow.plus(other.shadow));
    }

    /** The root mean square of measured less predicted voltages; NaN without any. */
    public double errorPu() {
        return Math.sqrt(squaredErrorPu / (double) voltages);
    }

    /** As the API and {@code score --json} give it. */
    public ObjectNode tree() {
        ObjectNode json = Payloads.object()
                .put("intervals", intervals)
                .put("violations", violations)
                .put("measured_violations", measuredViolations)
                .put("voltages", voltages)
                .put("voltage_error_pu", voltages == 0 ? null : errorPu())
                .put("worst_voltage_error_pu", voltages == 0 ? null : worstErrorPu);
        json.putObject("shadow")
                .put("intervals", shadow.intervals)
                .put("violations", shadow.violations)
                .put("prevented", shadow.prevented)
                .put("caused", shadow.caused)
                .put("curtailed_kwh", shadow.curtailedKwh)
                .put("loss_kwh", shadow.lossKwh);
        return json;
    }
}
