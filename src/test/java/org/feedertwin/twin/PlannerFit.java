package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.plan.PlannerSettings;
import org.junit.jupiter.api.Test;

/**
 * Moves each of the planner's settings either way, on weeks that no result is reported on, and names the best. It takes
 * about half an hour, and runs only when named: {@code mvn test -Dquick -Dtest=PlannerFit}.
 */
class PlannerFit {

    /** The score counts a ten-minute violation as this share of the default's waste. */
    private static final double VIOLATION_SHARE = 0.01;

    private record Score(String name, long curveViolations, double curveKwh, long limitViolations, double limitKwh) {}

    @Test
    void fit() throws IOException {
        var weeks = new MeasuredWeeks();
        List<List<Recording.Interval>> recordings = Stream.of(
                        System.getProperty("weeks", "5").split(",", -1))
                .map(week -> weeks.week(Integer.parseInt(week)))
                .toList();
        Feeder limited = weeks.feeder.withDevices(weeks.feeder.devices().stream()
                .map(device -> device.accepting(device.resource().usualLevers()))
                .toList());
        List<Score> scores = candidates().entrySet().parallelStream()
                .map(candidate -> {
                    List<Loop> curves = run(weeks.feeder, candidate.getValue(), recordings);
                    List<Loop> limits = run(limited, candidate.getValue(), recordings);
                    return new Score(
                            candidate.getKey(),
                            violations(curves),
                            wasteKwh(curves),
                            violations(limits),
                            wasteKwh(limits));
                })
                .toList();
        Score usual = scores.get(0);
        ToDoubleFunction<Score> cost = score -> score.curveKwh / usual.curveKwh
                + score.limitKwh / usual.limitKwh
                + VIOLATION_SHARE * (double) (score.curveViolations + score.limitViolations);
        scores.forEach(score -> System.out.printf(
                Locale.ROOT,
                "%-22s curves %d, %.0f kWh; limits %d, %.0f kWh; score %.3f%n",
                score.name,
                score.curveViolations,
                score.curveKwh,
                score.limitViolations,
                score.limitKwh,
                cost.applyAsDouble(score)));
        System.out.println("Best: " + Collections.min(scores, Comparator.comparingDouble(cost)).name);

        assertThat(usual.curveViolations).as("the default, with curves").isZero();
    }

    private static Map<String, PlannerSettings> candidates() {
        PlannerSettings usual = PlannerSettings.DEFAULT;
        Map<String, PlannerSettings> candidates = new LinkedHashMap<>(Map.of("default", usual));
        double[] values = {
            usual.deviations(), usual.loadTail(), usual.leastErrorPu(), usual.sunSpread(), usual.flickerRoom()
        };
        double[] steps = {0.3, 0.2, usual.leastErrorPu(), 0.8, 0.3};
        for (int k = 0; k < 2 * values.length; k++) {
            double[] moved = values.clone();
            moved[k / 2] += (k % 2 == 0 ? -1 : 1) * steps[k / 2];
            candidates.put(
                    PlannerSettings.class.getRecordComponents()[k / 2].getName() + " " + (float) moved[k / 2],
                    new PlannerSettings(moved[0], moved[1], moved[2], moved[3], moved[4]));
        }
        return candidates;
    }

    private static List<Loop> run(Feeder feeder, PlannerSettings settings, List<List<Recording.Interval>> recordings) {
        return recordings.stream()
                .map(week -> new Loop(
                                new Twin(feeder, TwinSettings.DEFAULT, settings),
                                new Plant(feeder, PlantSettings.PERFECT))
                        .run(week))
                .toList();
    }

    private static long violations(List<Loop> loops) {
        return loops.stream()
                .flatMap(loop -> loop.results.stream())
                .flatMap(result -> result.windows().stream())
                .filter(IntervalResult.Window::violated)
                .count();
    }

    private static double wasteKwh(List<Loop> loops) {
        return loops.stream()
                .mapToDouble(loop -> loop.curtailedKwh() + loop.lossKwh())
                .sum();
    }
}
