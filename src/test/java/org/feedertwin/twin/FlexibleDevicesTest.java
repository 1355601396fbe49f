package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.Account;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.Replay;
import org.feedertwin.simulation.ReplaySettings;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.TextFiles;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Batteries and chargers in closed loop, on two homes at the end of a weak line. */
class FlexibleDevicesTest {
    private static final Instant MIDNIGHT = Instant.parse("2025-06-01T00:00:00Z");

    private static final String ROOF = "pv,pv,b,a,8,0,b,limit,\n";
    private static final String BATTERY = "store,battery,b,a,4,0,,setpoint,12\n";
    private static final String CARS = "car-a,ev,a,a,7,0,a,import-limit,\ncar-b,ev,b,a,7,0,b,import-limit,\n";

    @TempDir
    Path folder;

    private Feeder feeder(String devices) {
        TextFiles.write(folder, "net.dss", """
New Circuit.lane bus1=s basekv=0.4 pu=1.02 mvasc3=100 mvasc1=100
New Line.l1 bus1=s.1 bus2=a.1 phases=1 r1=0.3 x1=0.05 r0=0.3 x0=0.05 c1=0 c0=0 length=1
New Line.l2 bus1=a.1 bus2=b.1 phases=1 r1=0.3 x1=0.05 r0=0.3 x0=0.05 c1=0 c0=0 length=1
New Load.a bus1=a.1 phases=1 kv=0.23 kw=0.5 pf=1
New Load.b bus1=b.1 phases=1 kv=0.23 kw=0.5 pf=1
Set VoltageBases=[0.4]
CalcVoltageBases
""");
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar,site,accepts,kwh\n" + devices);
        return FeederLoader.load(
                        TextFiles.write(
                                folder,
                                "feeder.yaml",
                                "{network: net.dss, devices: devices.csv, voltage: {min: 0.94, max: 1.06}, location: {latitude: 40, longitude: 0}}"))
                .feeder();
    }

    /** Clear days at five minutes, with cars that want two hours of charge from 18:00. */
    private static List<Recording.Interval> days(Feeder feeder, int count) {
        return IntStream.range(0, 48 * count)
                .mapToObj(k -> {
                    double hour = k % 48 / 2.0 + 0.25;
                    Conditions.Builder conditions =
                            Conditions.builder(feeder).load(0, 0.5).load(1, 0.5);
                    for (int d = 0; d < feeder.devices().size(); d++) {
                        Device device = feeder.devices().get(d);
                        conditions
                                .available(d, device.solarKw() * 0.9 * Math.cos((hour - 12) * Math.PI / 13))
                                .draw(d, device.type() == Device.Type.EV && hour > 18 && hour < 20 ? 7 : 0);
                    }
                    return new Recording.Interval(
                            MIDNIGHT.plusSeconds(1800L * k),
                            conditions.build(),
                            Collections.nCopies(6, conditions.build()));
                })
                .toList();
    }

    private static Account replay(Feeder feeder, Policy policy, int days) {
        return new Replay(feeder, days(feeder, days)::stream, ReplaySettings.DEFAULT.withPolicies(List.of(policy)))
                .run()
                .account(policy);
    }

    @Test
    void aNetworkBatterySavesMostOfWhatItDoesInHindsightAndIsEmptyAgainByMorning() {
        double twinKwh = replay(feeder(ROOF), Policy.TWIN, 3).wasteKwh();
        double hindsightKwh = replay(feeder(ROOF), Policy.HINDSIGHT, 3).wasteKwh();
        Feeder feeder = feeder(ROOF + BATTERY);

        Loop loop = new Loop(feeder).run(days(feeder, 3));

        assertThat(loop.violations()).isZero();
        assertThat(twinKwh - loop.curtailedKwh() - loop.lossKwh())
                .isGreaterThan(0.8
                        * (hindsightKwh - replay(feeder, Policy.HINDSIGHT, 3).wasteKwh()))
                .isPositive();
        assertThat(loop.results.get(48 + 32).devices().get(1).storedKwh())
                .as("at 16:30")
                .isGreaterThan(10);
        assertThat(loop.results.get(96 + 14).devices().get(1).storedKwh())
                .as("at 07:30")
                .isLessThan(3);
        assertThat(loop.results)
                .allSatisfy(result ->
                        assertThat(result.devices().get(1).storedKwh()).isBetween(1.2 - 1e-9, 12 + 1e-9));
        assertThat(StateJson.read(StateJson.write(loop.state), TwinState.class)).isEqualTo(loop.state);
    }

    @Test
    void aHomesOwnBatteryServesItAndNoLimitIsPassedWhenItFills() {
        Feeder feeder = feeder(ROOF + "store,battery,b,a,5,0,b,,12\n");

        Loop loop = new Loop(feeder).run(days(feeder, 2));

        assertThat(loop.results.stream().flatMap(result -> result.windows().stream()))
                .noneMatch(IntervalResult.Window::violated);
        assertThat(loop.results.get(17).devices().get(0).pKw()
                        + loop.results.get(17).devices().get(1).pKw())
                .as("it takes the morning's surplus")
                .isCloseTo(0.5, within(1e-6));
        assertThat(loop.results.get(26).devices().get(1).storedKwh()).isCloseTo(12, within(1e-6));
        assertThat(loop.results.get(44).devices().get(1).pKw())
                .as("it covers the evening's load")
                .isCloseTo(0.5, within(1e-6));
        assertThat(loop.last().commands().get(1).settings()).isEqualTo(DeviceSettings.FREE);
    }

    @ParameterizedTest
    @ValueSource(doubles = {140, -5, 95})
    void anImpossibleChargeRaisesAnAlarmAndIdlesTheBattery(double socPct) {
        Feeder feeder = feeder(ROOF + BATTERY);
        List<Recording.Interval> day = days(feeder, 1);
        Loop loop = new Loop(feeder).run(day.subList(0, 20));

        loop.run(
                day.subList(20, 21),
                readings -> readings.stream()
                        .map(reading -> reading.device().equals("store")
                                ? ((Reading.Power) reading).withCharge(socPct)
                                : reading)
                        .toList());

        assertThat(loop.alarms(Alarm.Kind.MODEL_MISMATCH))
                .singleElement()
                .satisfies(alarm -> assertThat(alarm.message()).startsWith("store reports a charge of"));
        assertThat(loop.last().commands().get(1).settings().pKw()).isZero();
        loop.run(day.subList(21, 30));
        assertThat(loop.alarms(Alarm.Kind.MODEL_MISMATCH)).isEmpty();
        assertThat(loop.violations()).isZero();
    }

    @Test
    void carsShareWhatTheLineBearsAndAllAreServedByMorning() {
        Feeder feeder = feeder(CARS);
        assertThat(replay(feeder, Policy.NONE, 1).windows().violations()).isEqualTo(12);
        List<Recording.Interval> untilMorning = days(feeder, 2).subList(0, 60);
        List<IntervalResult> results = new ArrayList<>();

        Account twin = new Replay(
                        feeder, untilMorning::stream, ReplaySettings.DEFAULT.withPolicies(List.of(Policy.TWIN)))
                .run(each -> results.addAll(each.values()))
                .account(Policy.TWIN);

        assertThat(twin.windows().violations()).isZero();
        assertThat(twin.curtailedKwh()).isZero();
        assertThat(results.get(39).devices().get(1).pKw())
                .isLessThan(-2.5)
                .isCloseTo(results.get(39).devices().get(0).pKw(), withinPercentage(5));
        assertThat(results.stream()
                        .flatMap(result -> result.devices().stream())
                        .mapToDouble(device -> -device.pKw() / 2)
                        .sum())
                .isCloseTo(28, within(1e-6));
        assertThat(twin.flexible().undeliveredKwh()).isZero();
        long lastDrawing = IntStream.range(0, 60)
                .filter(k -> results.get(k).devices().stream().anyMatch(device -> device.pKw() < -0.01))
                .max()
                .orElseThrow();
        assertThat(twin.flexible().longestDelayHours()).isEqualTo((lastDrawing - 39) / 2.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"car-a", "store"})
    void oneThatDisobeysRaisesAnAlarm(String name) {
        Feeder feeder = feeder(ROOF + BATTERY + CARS);
        PlantSettings perfect = PlantSettings.PERFECT;

        Loop loop = new Loop(
                        feeder,
                        new PlantSettings(
                                1,
                                perfect.physics(),
                                perfect.metering(),
                                perfect.messaging(),
                                new PlantSettings.Disobedience(List.of(name), 0)))
                .run(days(feeder, 1).subList(0, 40));

        assertThat(loop.alarms(Alarm.Kind.DISOBEDIENT_DEVICE))
                .extracting(Alarm::subject)
                .containsExactly(name);
        assertThat(loop.results.get(39).violated()).isFalse();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "x,battery,b,a,4,0,,setpoint,|a battery needs kwh",
                "x,pv,b,a,4,0,,,9|kwh is for batteries",
                "x,ev,b,a,7,2,,,|gives no reactive power",
                "x,ev,b,a,7,0,,limit,|takes any of import-limit"
            })
    void aRowThatMakesNoSenseIsRefused(String row, String words) {
        assertThatThrownBy(() -> feeder(row))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("devices.csv:2")
                .hasMessageContaining(words);
    }

    @Test
    void aBatteryReplacesTheStorageElementOfItsName() throws IOException {
        feeder(BATTERY);
        Files.writeString(
                folder.resolve("net.dss"),
                "New Storage.store bus1=b.1 phases=1 kv=0.23 kwrated=4 kwhrated=12 state=discharging\n",
                StandardOpenOption.APPEND);

        LoadedFeeder loaded = FeederLoader.load(folder.resolve("feeder.yaml"));

        assertThat(loaded.feeder().network().generators()).isEmpty();
        assertThat(loaded.notes()).anyMatch(note -> note.contains("The device store"));
    }

    @Test
    void anOperatorCanStopABatteryAndCapACharger() {
        Feeder feeder = feeder(ROOF + BATTERY + CARS);
        Loop loop = new Loop(feeder).run(days(feeder, 1).subList(0, 24));
        assertThat(loop.last().commands().get(1).settings().pKw()).isNegative();
        Instant now = MIDNIGHT.plusSeconds(12 * 3600);

        loop.apply(new Event.Act(now, OperatorAct.OverrideDevice.of("store", 0.0, null, now.plusSeconds(7200))));
        loop.apply(new Event.Act(now, OperatorAct.OverrideDevice.of("car-a", 0.1, null, now.plusSeconds(7200))));

        assertThat(loop.last().commands().get(1).settings().pKw()).isZero();
        assertThat(loop.last().commands().get(2).settings().importLimitKw()).isEqualTo(0.1);
        assertThat(loop.last().commands().get(2).fallback().settings().importLimitKw())
                .isEqualTo(0.1);
    }

    @Test
    void theFallbacksAllowForAChargerThatTakesNoLimit() {
        Function<String, Double> fallbackKw = other -> new Loop(feeder("car-b,ev,b,a,7,0,b,import-limit,\n" + other))
                .apply(new Event.Start(MIDNIGHT, MIDNIGHT))
                .state()
                .commands()
                .get(0)
                .fallback()
                .settings()
                .importLimitKw();

        assertThat(fallbackKw.apply("car-a,ev,a,a,7,0,a,none,\n")).isLessThan(fallbackKw.apply("") - 3);
    }
}
