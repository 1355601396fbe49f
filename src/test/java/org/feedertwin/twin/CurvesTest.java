package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Recording;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.Feeders;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the twin achieves with devices that take curves or export limits, and with fleets of all kinds. */
class CurvesTest {

    private static final Set<Lever> EVERYTHING = Set.of(Lever.LIMIT, Lever.REACTIVE, Lever.CURVES);
    private static final List<Set<Lever>> MIXED = List.of(
            EVERYTHING,
            Set.of(Lever.CURVES),
            Set.of(Lever.EXPORT_LIMIT),
            Set.of(Lever.LIMIT),
            Set.of(Lever.EXPORT_LIMIT, Lever.CURVES));

    /** Each inverter is behind the meter of the home that has its number. */
    static Feeder accepting(Feeder feeder, IntFunction<Set<Lever>> levers) {
        return feeder.withDevices(IntStream.range(0, feeder.devices().size())
                .mapToObj(d -> {
                    Device device = feeder.devices().get(d);
                    return device.isPv()
                            ? device.accepting(levers.apply(d))
                                    .atSite(device.id().replace("pv", "home"))
                            : device.accepting(Set.of(Lever.CURVES));
                })
                .toList());
    }

    static final Feeder CURVED = accepting(Street.FEEDER, d -> EVERYTHING);

    private static IntervalResult under(
            Feeder feeder, List<Command> commands, Instant start, Conditions.Builder conditions) {
        var plant = new Plant(feeder, PlantSettings.PERFECT);
        commands.forEach(plant::accept);
        return plant.run(new Recording.Interval(start, conditions.build())).result();
    }

    private static double wasteKwh(Loop loop) {
        return loop.curtailedKwh() + loop.lossKwh();
    }

    @Test
    void curvesWasteLessThanLimits() {
        List<Recording.Interval> day =
                Street.intervals(0, 24, k -> Street.conditions(Street.FEEDER, 0.5 + 0.45 * Math.sin(k)));
        Loop curves = new Loop(CURVED).run(day);

        assertThat(curves.violations()).isZero();
        assertThat(wasteKwh(curves)).isLessThan(0.85 * wasteKwh(new Loop(Street.FEEDER).run(day)));
        assertThat(curves.outcomes)
                .allMatch(outcome -> outcome.decision().alarms().isEmpty());
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void aMixedFleetGetsOnlyWhatItAcceptsAndHoldsTheLimitsUnderAnySun(long seed) {
        Random random = new Random(seed);
        Feeder feeder =
                accepting(Feeders.street(seed, 14, (int) seed % 3), d -> MIXED.get(random.nextInt(MIXED.size())));
        Loop loop = new Loop(feeder).run(Street.intervals(0, 6, k -> Street.conditions(feeder, random.nextDouble())));

        for (Outcome outcome : loop.outcomes) {
            for (int d = 0; d < feeder.devices().size(); d++) {
                Command command = outcome.commands().get(d);
                assertThat(CommandJson.read(CommandJson.write(command), null))
                        .as("within IEEE 1547's ranges")
                        .isEqualTo(command);
                assertThat(feeder.devices().get(d).accepted(command.settings())).isEqualTo(command.settings());
                assertThat(feeder.devices().get(d).accepted(command.fallback().settings()))
                        .isEqualTo(command.fallback().settings());
            }
            for (int tenths = 0; tenths <= 10; tenths++) {
                for (Instant when : List.of(
                        outcome.decision().validFrom(), outcome.decision().validUntil())) {
                    assertThat(under(feeder, outcome.commands(), when, Street.conditions(feeder, tenths / 10.0))
                                    .violated())
                            .as("%s at %d tenths", when, tenths)
                            .isFalse();
                }
            }
        }
    }

    @Test
    void theOthersMakeRoomForADeviceThatAcceptsNothing() {
        Loop loop =
                new Loop(accepting(Street.FEEDER, d -> d == 5 ? Set.of() : EVERYTHING)).run(Street.steady(0, 8, 0.8));

        assertThat(loop.violations()).isZero();
        assertThat(loop.last().commands().get(5).settings()).isEqualTo(DeviceSettings.FREE);
        assertThat(loop.results.get(7).devices().get(8).curtailedKw())
                .isGreaterThan(loop.results.get(7).devices().get(7).curtailedKw());
        assertThat(loop.last().decision().alarms()).isEmpty();
    }

    @Test
    void theDevicesOfASiteShareOneExportLimitThatLetsThemServeItsLoad() {
        Feeder single = accepting(Street.FEEDER, d -> Set.of(Lever.EXPORT_LIMIT));
        List<Device> devices = new ArrayList<>(single.devices());
        devices.add(Device.pv("garage", devices.get(8).connection(), 3, 0)
                .atSite("home8")
                .accepting(Set.of(Lever.EXPORT_LIMIT)));
        Feeder feeder = single.withDevices(devices);
        Loop loop = new Loop(feeder).run(Street.intervals(0, 6, k -> Street.conditions(feeder, 0.9)));
        List<Command> commands = loop.last().commands();
        double limitKw = commands.get(8).settings().exportLimitKw();

        IntervalResult cooking = under(
                feeder,
                commands,
                Street.start(6),
                Street.conditions(feeder, 0.9).load(8, 4));

        assertThat(loop.violations()).isZero();
        assertThat(commands.get(9).settings()).isEqualTo(DeviceSettings.FREE.withExportLimit(limitKw));
        assertThat(cooking.devices().get(8).pKw() + cooking.devices().get(9).pKw())
                .isCloseTo(limitKw + 4, within(1e-6));
    }

    @Test
    void belowTheEarliestVoltWattLimitsDoTheWork() {
        Feeder feeder = CURVED.withRules(CURVED.rules().withVoltage(VoltageLimits.of(0.94, 1.045)));
        Loop loop = new Loop(feeder).run(Street.steady(0, 8, 0.9));

        assertThat(loop.violations()).isZero();
        assertThat(loop.last().commands().get(8).pLimitKw()).isLessThan(0.5 * Street.KVA);
    }

    @Test
    void losingTheLinkCostsLittleAndAnSvcStillHoldsTheEveningUp() {
        List<Device> devices = new ArrayList<>(CURVED.devices());
        devices.add(Device.svc("svc", Connection.grounded("b3", 1, 2, 3), 45).accepting(Set.of(Lever.CURVES)));
        Feeder feeder = CURVED.withDevices(devices);
        List<Recording.Interval> day = Street.intervals(0, 20, k -> Street.conditions(feeder, 0.9));
        Loop cut = new Loop(feeder, Trial.outage(feeder)).run(day);
        Conditions.Builder evening = Street.conditions(feeder, 0);
        IntStream.range(0, Street.HOMES).forEach(home -> evening.load(home, 7));

        IntervalResult fallen = under(feeder, cut.last().commands(), Street.start(30), evening);

        assertThat(cut.violations()).isZero();
        assertThat(wasteKwh(cut)).isLessThan(1.25 * wasteKwh(new Loop(feeder).run(day)));
        assertThat(new PowerFlow(feeder).solve(evening.build()).vMinPu()).isLessThan(0.935);
        assertThat(fallen.violated()).isFalse();
    }

    @Test
    void equalShareWorksWithCurves() {
        List<Recording.Interval> day = Street.steady(0, 16, 0.9);
        Loop equal = new Loop(Trial.equalShare(CURVED)).run(day);
        ToDoubleFunction<Loop> worstKw = loop -> loop.results.get(15).devices().stream()
                .mapToDouble(IntervalResult.DeviceResult::curtailedKw)
                .max()
                .orElseThrow();

        assertThat(equal.violations()).isZero();
        assertThat(worstKw.applyAsDouble(equal)).isLessThan(0.65 * worstKw.applyAsDouble(new Loop(CURVED).run(day)));
    }

    @Test
    void sensorErrorsAreLearntSoThatNoLimitIsPassed() {
        var misreading = PlantSettings.PERFECT.with(new PlantSettings.Metering(0, 0, 0, true, 0.004));
        Loop loop = new Loop(CURVED, misreading).run(Street.steady(0, 16, 0.9));

        assertThat(loop.violations()).isZero();
        assertThat(loop.results.get(15).state().vMaxPu()).isGreaterThan(1.056);
    }

    @Test
    void anInverterThatIgnoresItsCurvesIsFoundAndPlannedAround() {
        Loop loop = new Loop(CURVED, PlantSettings.PERFECT.with(new PlantSettings.Disobedience(List.of("pv8"), 0)))
                .run(Street.intervals(0, 16, k -> Street.conditions(CURVED, Math.min(0.7, 0.07 * k))));

        assertThat(loop.alarms(Alarm.Kind.DISOBEDIENT_DEVICE))
                .extracting(Alarm::subject)
                .containsExactly("pv8");
        assertThat(loop.results.get(15).violated()).isFalse();
    }

    @Test
    void aStoredStateWithCurvesGoesOnAsItWas() {
        Loop loop = new Loop(CURVED).run(Street.steady(0, 4, 0.9));
        Event next = new Event.Readings(Street.start(5), loop.meter(Street.interval(4, 0.7)));

        TwinState stored = StateJson.read(StateJson.write(loop.state), TwinState.class);

        assertThat(new Twin(CURVED, TwinSettings.DEFAULT).step(stored, next).state())
                .isEqualTo(loop.twin.step(loop.state, next).state());
    }
}
