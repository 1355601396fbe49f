package org.feedertwin.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.simulation.plant.Outage;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.simulation.plant.PlantSettings.Disobedience;
import org.feedertwin.simulation.plant.PlantSettings.Messaging;
import org.feedertwin.simulation.plant.PlantSettings.Metering;
import org.feedertwin.simulation.plant.PlantSettings.Physics;
import org.feedertwin.testing.Feeders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
    private static final Instant MORNING = Instant.parse("2025-06-01T08:00:00Z");
    private static final Feeder STREET = Feeders.street(3, 16, 0);
    private static final PlantSettings ROUGH = new PlantSettings(
            5,
            new Physics(0.1, 0.05, 0.005),
            new Metering(0.01, 0.002, 0.2, true),
            new Messaging(0.05, 0.05, 0.1, 0.1, Duration.ofMinutes(45), List.of()),
            new Disobedience(List.of(), 1));

    private static Recording.Interval interval(int number, double sun) {
        return new Recording.Interval(MORNING.plusSeconds(1800L * number), Feeders.sun(STREET, sun));
    }

    private static double sun(int interval) {
        return Math.sin(Math.PI * (interval + 2) / 20);
    }

    private static Recording day(IntToDoubleFunction sun) {
        return () -> IntStream.range(0, 16).mapToObj(i -> interval(i, sun.applyAsDouble(i)));
    }

    private static List<IntervalResult> history(Policy policy, Recording recording, ReplaySettings settings) {
        List<IntervalResult> results = new ArrayList<>();
        new Replay(STREET, recording, settings).run(row -> results.add(row.get(policy)));
        return results;
    }

    private static ReplaySettings only(Policy policy) {
        return ReplaySettings.DEFAULT.withPolicies(List.of(policy));
    }

    private static List<List<Order>> orders(Recording recording, PlantSettings plant) {
        return history(Policy.TWIN, recording, only(Policy.TWIN).withPlant(plant)).stream()
                .map(result -> result.devices().stream()
                        .map(IntervalResult.DeviceResult::order)
                        .toList())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"0, false", "1, false", "7, false", "7, true", "11, true"})
    void changingTheFutureChangesNoCommandUpToAndIncludingThatInterval(int changedFrom, boolean rough) {
        PlantSettings plant = rough ? ROUGH : PlantSettings.PERFECT;
        Recording altered = () -> day(ReplayTest::sun).intervals().map(interval -> {
            if (interval.start().isBefore(MORNING.plusSeconds(1800L * changedFrom))) {
                return interval;
            }
            return new Recording.Interval(
                    interval.start(),
                    Feeders.sun(STREET, 0.1).toBuilder()
                            .load(0, 6)
                            .sourceScale(1.01)
                            .build());
        });

        List<List<Order>> original = orders(day(ReplayTest::sun), plant);
        List<List<Order>> changed = orders(altered, plant);

        assertThat(changed.subList(0, changedFrom + 1)).isEqualTo(original.subList(0, changedFrom + 1));
        assertThat(changed).as("later commands do respond").isNotEqualTo(original);
    }

    @Test
    void aPolicyGivesTheSameAloneAsBesideTheOthers() {
        Map<Policy, List<IntervalResult>> together = new EnumMap<>(Policy.class);
        new Replay(STREET, day(ReplayTest::sun), ReplaySettings.DEFAULT.withPlant(ROUGH))
                .run(row -> row.forEach((policy, result) -> together.computeIfAbsent(policy, first -> new ArrayList<>())
                        .add(result)));

        for (Policy policy : ReplaySettings.DEFAULT.policies()) {
            assertThat(history(policy, day(ReplayTest::sun), only(policy).withPlant(ROUGH)))
                    .isEqualTo(together.get(policy));
        }
    }

    @Test
    void theTwinAndHindsightHoldTheLimitsThatTheSunAloneBreaks() {
        ReplayResult result = new Replay(STREET, day(ReplayTest::sun), ReplaySettings.DEFAULT).run();

        Account twin = result.account(Policy.TWIN);
        Account hindsight = result.account(Policy.HINDSIGHT);
        assertThat(result.account(Policy.NONE).violationIntervals()).isGreaterThan(5);
        assertThat(twin.violationIntervals()).isZero();
        assertThat(twin.fallbackIntervals()).isZero();
        assertThat(hindsight.violationIntervals()).isZero();
        assertThat(hindsight.curtailedKwh() + hindsight.lossKwh()).isLessThan(twin.curtailedKwh() + twin.lossKwh());
    }

    @Test
    void hindsightKnowsThePlantsFaults() {
        assertThat(history(
                        Policy.HINDSIGHT,
                        day(ReplayTest::sun),
                        only(Policy.HINDSIGHT).withPlant(ROUGH)))
                .noneMatch(IntervalResult::violated);
    }

    @Test
    void aFixedLimitCurtailsWhatIsAboveItsShareOfEachRating() {
        Account account = new Replay(
                        STREET, day(i -> 0.75), only(Policy.FIXED_LIMIT).withFixedLimit(0.5))
                .run()
                .account(Policy.FIXED_LIMIT);

        assertThat(account.devices().get(0).availableKwh()).isEqualTo(6 * 8);
        assertThat(account.devices().get(0).curtailedKwh()).isEqualTo(2 * 8);
        assertThat(account.worstCustomerPct()).isCloseTo(100.0 / 3, within(1e-9));
        assertThat(account.reactiveKvarh()).isZero();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 2, 4})
    void localControlSettlesOnItsCurvesEvenOnAVeryWeakFeeder(double impedanceError) {
        PlantSettings weak = PlantSettings.PERFECT.with(new Physics(impedanceError, 0, 0));

        IntervalResult result = history(
                        Policy.LOCAL,
                        () -> Stream.of(interval(0, 0.85)),
                        only(Policy.LOCAL).withPlant(weak))
                .get(0);

        var given = new Setpoints(
                result.devices().stream()
                        .mapToDouble(IntervalResult.DeviceResult::pKw)
                        .toArray(),
                result.devices().stream()
                        .mapToDouble(IntervalResult.DeviceResult::qKvar)
                        .toArray());
        FlowResult flow = new Circuit(STREET, weak).powerFlow().solve(Feeders.sun(STREET, 0.85), given);
        int svc = given.size() - 1;
        for (int i = 0; i < svc; i++) {
            double v = flow.deviceVoltagePu(i);
            double voltVar = v > 1.02 ? -3.52 * (v - 1.02) / 0.06 : v < 0.98 ? 3.52 * (0.98 - v) / 0.06 : 0;
            double voltWatt = Math.max(1.6, 8 - 6.4 * (v - 1.06) / 0.04);
            assertThat(given.qKvar(i)).isCloseTo(Math.max(-3.5, Math.min(3.5, voltVar)), within(1e-4));
            assertThat(given.pKw(i)).isCloseTo(Math.min(6.8, voltWatt), within(1e-4));
        }
        assertThat(given.qKvar(svc)).isZero();
    }

    @Test
    void devicesRideOutAnOutageOnTheirFallbacks() {
        var cut = new Messaging(
                0, 0, 0, 0, Duration.ZERO, List.of(new Outage.Once(MORNING.plusSeconds(3600), Duration.ofHours(6))));

        Account twin = new Replay(
                        STREET, day(ReplayTest::sun), only(Policy.TWIN).withPlant(PlantSettings.PERFECT.with(cut)))
                .run()
                .account(Policy.TWIN);

        assertThat(twin.fallbackIntervals()).isEqualTo(12);
        assertThat(twin.violationIntervals()).isZero();
    }

    @Test
    void aGapOfYearsPassesAtOnceAndTheTwinResumes() {
        Recording broken = () -> IntStream.of(0, 1, 2, 96_000, 96_001, 96_002).mapToObj(i -> interval(i, 0.9));

        List<IntervalResult> results = history(Policy.TWIN, broken, only(Policy.TWIN));

        assertThat(results).hasSize(6).noneMatch(IntervalResult::violated);
        assertThat(results.get(5).devices()).noneMatch(device -> device.order().expired());
    }

    @Test
    void anEmptyRecordingIsRefused() {
        assertThatThrownBy(() -> new Replay(STREET, Stream::empty, only(Policy.NONE)).run())
                .hasMessageContaining("no interval");
    }
}
