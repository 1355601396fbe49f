package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.format.PlantFile;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Recording;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.TextFiles;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The twin on the week of measured sun and on the reference fortnight, by what its devices accept. Each run prints its figures. Where a target is missed, the bound is the figure that docs/results.md reports. */
@Tag("long")
class MeasuredTrialsTest {
    private static final String NOISE = "voltage_noise_pct: 0.2, power_noise_pct: 1, ";
    private static final String FEW_METERS =
            NOISE + "unmetered_loads_pct: 70, net_meters_pct: 30, sensors: [transformer.tr1]";

    @TempDir
    Path folder;

    private final Feeder curved = FeederLoader.load(Prerequisites.shared("scenarios/european-lv-minutes/feeder.yaml"))
            .feeder();

    private static List<Recording.Interval> week(Feeder feeder) {
        return Recordings.read(Prerequisites.shared("scenarios/european-lv-minutes/week.csv"), feeder)
                .intervals()
                .toList();
    }

    private static long violations(List<IntervalResult> results) {
        return results.stream()
                .mapToLong(result -> result.windows().isEmpty()
                        ? result.violated() ? 1 : 0
                        : result.windows().stream()
                                .filter(IntervalResult.Window::violated)
                                .count())
                .sum();
    }

    private static double wasteKwh(List<IntervalResult> results) {
        return results.stream()
                        .mapToDouble(
                                result -> result.curtailedKw() + result.state().lossKw())
                        .sum()
                / 2;
    }

    private static void check(String name, List<IntervalResult> results, int mostViolations, double mostKwh) {
        double worstShare = IntStream.range(0, results.get(0).devices().size())
                .mapToDouble(d -> results.stream()
                                .mapToDouble(result -> result.devices().get(d).curtailedKw())
                                .sum()
                        / Math.max(
                                1,
                                results.stream()
                                        .mapToDouble(result ->
                                                result.devices().get(d).availableKw())
                                        .sum()))
                .max()
                .orElseThrow();
        System.out.printf(
                Locale.ROOT,
                "%s: %d violations, %.1f kWh wasted, and the worst customer loses %.0f %%%n",
                name,
                violations(results),
                wasteKwh(results),
                100 * worstShare);

        assertThat(violations(results)).isLessThanOrEqualTo(mostViolations);
        assertThat(wasteKwh(results)).isLessThanOrEqualTo(mostKwh);
    }

    @ParameterizedTest
    @CsvSource({"curves, 0, 583", "equal-share, 0, 880", "limits, 2, 1075", "export limits, 1, 1067", "1.05 pu, 2, 1480"
    })
    void byWhatDevicesAccept(String name, int violations, double mostKwh) {
        Feeder feeder =
                switch (name) {
                    case "equal-share" -> Trial.equalShare(curved);
                    case "limits" -> Trial.accepting(curved, Lever.LIMIT, Lever.REACTIVE);
                    case "export limits" -> Trial.accepting(curved, Lever.EXPORT_LIMIT, Lever.REACTIVE);
                    case "1.05 pu" -> curved.withRules(curved.rules().withVoltage(VoltageLimits.of(0.94, 1.05)));
                    default -> curved;
                };

        check(name, new Loop(feeder).run(week(feeder)).results, violations, mostKwh);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                NOISE + "impedance_error_pct: 15, sensor_error_pct: 0.4 | 788",
                "outages: [{start: 2017-06-20T00:00Z, hours: 200}] | 745",
                FEW_METERS + " | 648",
                FEW_METERS + ", wrong_phase_homes: 8, impedance_error_pct: 15 | 960"
            })
    void onImperfectPlants(String faults, double mostKwh) {
        PlantSettings plant = plant(faults);
        check(plant.describe(), new Loop(curved, plant).run(week(curved)).results, 0, mostKwh);
    }

    @Test
    void withLimitsOnlyWrongPhasesRaiseAnAlarmOnTheFirstDay() {
        Feeder feeder = Trial.accepting(curved, Lever.LIMIT, Lever.REACTIVE);
        List<Recording.Interval> week = week(feeder);
        Loop loop = new Loop(feeder, plant(NOISE + "wrong_phase_homes: 8")).run(week.subList(0, 48));
        assertThat(loop.alarms(Alarm.Kind.MODEL_MISMATCH))
                .anyMatch(alarm -> alarm.message().contains("is recorded on phase"));

        loop.run(week.subList(48, 336));

        check("limits, with wrong phases", loop.results, 3, 1275);
        assertThat(violations(loop.results.subList(48, 336))).isLessThanOrEqualTo(1);
    }

    @Test
    void itKnowsTheVoltagesOfUnmeteredHomesAndHowWell() {
        var loop = new Loop(curved, plant(FEW_METERS));
        var truth = new Plant(curved, PlantSettings.PERFECT);
        List<double[]> errors = new ArrayList<>();
        loop.apply(
                new Event.Start(week(curved).get(0).start(), week(curved).get(0).start()));
        for (Recording.Interval interval : week(curved)) {
            loop.last().commands().forEach(truth::accept);
            Map<String, Double> volts = truth.run(interval).deliveries().stream()
                    .map(each -> (Reading.Power) each.reading())
                    .collect(Collectors.toMap(Reading::device, Reading.Power::vVolts));
            Review review = loop.run(List.of(interval)).review();
            double baseVolts = new Meters(curved).all().get(0).baseVolts();
            review.loads().stream()
                    .filter(load -> review.voltages().stream()
                            .noneMatch(each -> each.meter().equals("site." + load.load())))
                    .forEach(load -> errors.add(new double[] {
                        Math.abs(load.vPu() - volts.get(load.load()) / baseVolts), load.vDeviationPu()
                    }));
        }

        double near = errors.stream().filter(each -> each[0] <= 0.003).count() / (double) errors.size();
        double covered =
                errors.stream().filter(each -> each[0] <= 1.96 * each[1]).count() / (double) errors.size();
        System.out.printf(
                Locale.ROOT,
                "unmetered homes: %.1f %% within 0.003 pu, %.1f %% within their 95 %% interval%n",
                100 * near,
                100 * covered);
        assertThat(near).isGreaterThan(0.95);
        assertThat(covered).isBetween(0.85, 0.99);
    }

    private PlantSettings plant(String faults) {
        return PlantFile.read(TextFiles.write(folder, "plant.yaml", "{" + faults + "}"), curved);
    }

    @Test
    void theBestFixedExportLimitWastesFarMore() {
        Feeder feeder = Trial.accepting(curved, Lever.EXPORT_LIMIT);
        List<Recording.Interval> week = week(feeder);
        DoubleFunction<List<IntervalResult>> under = kw -> {
            var plant = new Plant(feeder, PlantSettings.PERFECT);
            DeviceSettings limit = DeviceSettings.FREE.withExportLimit(kw);
            feeder.devices().stream()
                    .filter(Device::isPv)
                    .forEach(device -> plant.accept(new Command(
                            device.id(),
                            1,
                            week.get(0).start(),
                            week.get(335).start().plusSeconds(1800),
                            limit,
                            new Command.Fallback(limit),
                            "")));
            return week.stream().map(interval -> plant.run(interval).result()).toList();
        };
        double safeKw = 0;
        for (double step = 2.56; step >= 0.01; step /= 2) {
            safeKw += violations(under.apply(safeKw + step)) == 0 ? step : 0;
        }

        List<IntervalResult> best = under.apply(safeKw);

        check("a fixed export limit of " + (float) safeKw + " kW", best, 0, Double.POSITIVE_INFINITY);
        assertThat(wasteKwh(best)).isGreaterThan(2 * 1067);
    }

    @Test
    void theFortnightWithCurves() {
        Trial.Setting fortnight = Trial.FORTNIGHT.setting();
        Feeder feeder = fortnight
                .feeder()
                .withDevices(IntStream.range(0, curved.devices().size())
                        .mapToObj(d -> fortnight
                                .feeder()
                                .devices()
                                .get(d)
                                .accepting(curved.devices().get(d).accepts()))
                        .toList());

        check("the fortnight with curves", new Loop(feeder).run(fortnight.intervals()).results, 0, 0.9 * 1300);
    }

    @Test
    void tenFortnightsInARow() {
        Trial.Setting fortnight = Trial.FORTNIGHT.setting();
        var loop = new Loop(fortnight.feeder());

        for (int k = 0; k < 10; k++) {
            Duration later = Duration.ofDays(14L * k);
            loop.run(fortnight.intervals().stream()
                    .map(interval -> new Recording.Interval(interval.start().plus(later), interval.conditions()))
                    .toList());
            loop.outcomes.clear();
        }

        check("ten fortnights", loop.results, 4, 13_430);
    }
}
