package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.SharedCurves;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.testing.Feeders;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.twin.message.Command;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Steep curves on many inverters, at one second. */
class StabilityTest {

    private static final double SETTLED_PU = 2e-4;

    private static List<DeviceSettings> sent(Outcome outcome) {
        return outcome.commands().stream().map(Command::settings).toList();
    }

    private static double swingPu(Feeder feeder, List<DeviceSettings> settings) {
        return Seconds.swingPu(
                new PowerFlow(feeder),
                Street.conditions(feeder, 0.2).build(),
                Street.conditions(feeder, 1).build(),
                settings);
    }

    private static Feeder european() {
        return FeederLoader.load(Prerequisites.shared("scenarios/european-lv-minutes/feeder.yaml"))
                .feeder();
    }

    @ParameterizedTest
    @CsvSource({"1, 8", "2, 8", "3, 8", "4, 16", "5, 16", "6, 40"})
    void commandsAndFallbacksSettleAfterACloudEdge(long seed, double kva) {
        Feeder street = Feeders.street(seed, 14, 0);
        Feeder feeder = CurvesTest.accepting(
                street.withDevices(street.devices().stream()
                        .map(device ->
                                device.isPv() ? Device.pv(device.id(), device.connection(), kva, 0.44 * kva) : device)
                        .toList()),
                d -> Set.of(Lever.LIMIT, Lever.CURVES));
        Outcome outcome = new Loop(feeder)
                .run(Street.intervals(0, 3, k -> Street.conditions(feeder, 0.9)))
                .last();

        assertThat(swingPu(feeder, sent(outcome))).isLessThan(SETTLED_PU);
        assertThat(swingPu(
                        feeder,
                        outcome.commands().stream()
                                .map(command -> command.fallback().settings())
                                .toList()))
                .isLessThan(SETTLED_PU);
    }

    @Test
    void onTheEuropeanFeederTheTwinSettlesAndTheSharedCurvesNeedItsResponseTimeToo() {
        Feeder feeder = european();
        List<DeviceSettings> planned = sent(new Loop(feeder)
                .run(Street.intervals(0, 3, k -> Street.conditions(feeder, 0.9)))
                .last());
        List<DeviceSettings> shared = feeder.devices().stream()
                .map(new SharedCurves(1.035, 1.053)::of)
                .toList();
        List<DeviceSettings> slowed = shared.stream()
                .map(settings -> settings.withResponse(planned.get(0).responseS()))
                .toList();
        System.out.printf(
                Locale.ROOT,
                "response %.0f s; swings: twin %.5f, shared at 10 s %.5f, shared and slowed %.5f pu%n",
                planned.get(0).responseS(),
                swingPu(feeder, planned),
                swingPu(feeder, shared),
                swingPu(feeder, slowed));

        assertThat(swingPu(feeder, planned)).isLessThan(SETTLED_PU);
        assertThat(swingPu(feeder, shared)).as("at the default response").isGreaterThan(10 * SETTLED_PU);
        assertThat(swingPu(feeder, slowed)).isLessThan(SETTLED_PU);
    }

    /** The week's roughest day is that on which the sun moves most from minute to minute. */
    @Test
    @Tag("long")
    void theLagBreaksNoTenMinuteMeanOnTheRoughestDay() {
        Feeder feeder = european();
        List<Recording.Interval> week = Recordings.read(
                        Prerequisites.shared("scenarios/european-lv-minutes/week.csv"), feeder)
                .intervals()
                .toList();
        int day = IntStream.range(0, 7)
                .boxed()
                .max(Comparator.comparingDouble(k -> week.subList(48 * k, 48 * k + 48).stream()
                        .map(Recording.Interval::steps)
                        .mapToDouble(steps -> IntStream.range(1, steps.size())
                                .mapToDouble(m -> Math.abs(steps.get(m).availableKw(0)
                                        - steps.get(m - 1).availableKw(0)))
                                .sum())
                        .sum()))
                .orElseThrow();
        Loop loop = new Loop(feeder).run(week.subList(0, 48 * day + 48));
        var network = new PowerFlow(feeder);
        var seconds = new Seconds(network);
        double highestPu = 0;
        for (int window = 3 * 48 * day; window < 3 * (48 * day + 48); window++) {
            List<DeviceSettings> settings = loop.results.get(window / 3).devices().stream()
                    .map(device -> device.order().settings())
                    .toList();
            double[] sums = new double[network.voltagePoints().size()];
            for (int second = 0; second < 600; second++) {
                FlowResult flow =
                        seconds.step(week.get(window / 3).steps().get(10 * (window % 3) + second / 60), settings);
                network.voltagePoints().forEach(point -> sums[point.id()] += flow.voltagePu(point) / 600);
            }
            highestPu = Math.max(highestPu, Arrays.stream(sums).max().orElseThrow());
        }
        System.out.printf(Locale.ROOT, "day %d at one second: highest ten-minute mean %.5f pu%n", day + 1, highestPu);

        assertThat(highestPu).isLessThan(1.06 + IntervalResult.VOLTAGE_TOLERANCE_PU);
    }
}
