package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.twin.Street.FEEDER;
import static org.feedertwin.twin.Street.KVA;
import static org.feedertwin.twin.Street.start;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;

/** Commands, their fallbacks, and what the twin does when things go wrong. */
class FallbackTest {
    private final Loop loop = new Loop(FEEDER).run(Street.steady(0, 3, 0.9));

    private void assertFallingBack(Alarm.Kind cause) {
        assertThat(loop.last().decision().status()).isEqualTo(Decision.Status.FALLBACK);
        assertThat(loop.alarms(cause)).hasSize(1);
        assertThat(loop.last().commands()).hasSize(Street.HOMES).allSatisfy(command -> {
            assertThat(command.pLimitKw())
                    .isPositive()
                    .isEqualTo(command.fallback().pLimitKw());
            assertThat(command.qKvar()).isZero();
            assertThat(command.reason()).startsWith("fallback");
        });
    }

    private static Feeder withFallback(int device, double kw) {
        List<Device> devices = new ArrayList<>(FEEDER.devices());
        Device old = devices.get(device);
        devices.set(device, new Device(old.id(), old.type(), old.connection(), old.kva(), old.kvar(), kw, null));
        return FEEDER.withDevices(devices);
    }

    private static double highestPuAtFullSunAndNoLoad(Feeder feeder, List<Command> commands) {
        Conditions.Builder empty = Conditions.builder(feeder);
        IntStream.range(0, Street.HOMES).forEach(i -> empty.load(i, 0));
        double[] kw = commands.stream()
                .mapToDouble(command -> command.fallback().pLimitKw())
                .toArray();
        return new PowerFlow(feeder)
                .solve(empty.build(), new Setpoints(kw, new double[kw.length]))
                .vMaxPu();
    }

    @Test
    void commandsExpireOverlapAndNameTheirLimit() {
        Command command = loop.last().commands().get(8);

        assertThat(command.validFrom()).isEqualTo(start(3));
        assertThat(command.validUntil()).isEqualTo(start(4).plus(Duration.ofMinutes(10)));
        assertThat(command.reason()).matches("overvoltage at b[23]\\.c");
        assertThat(loop.outcomes)
                .extracting(outcome -> outcome.decision().sequence())
                .containsExactly(1L, 2L, 3L, 4L);
        assertThat(loop.last().commands()).extracting(Command::sequence).containsOnly(4L);
    }

    @Test
    void computedFallbacksAreSafeTogetherAndNotNeedlesslyLow() {
        assertThat(highestPuAtFullSunAndNoLoad(FEEDER, loop.last().commands())).isBetween(1.048, 1.06);
    }

    @Test
    void aStatedFallbackIsKeptAndTheOthersMakeRoomForIt() {
        Feeder feeder = withFallback(8, 4);

        List<Command> commands =
                new Loop(feeder).run(Street.steady(0, 1, 0)).last().commands();

        assertThat(commands.get(8).fallback().pLimitKw()).isEqualTo(4);
        assertThat(highestPuAtFullSunAndNoLoad(feeder, commands)).isLessThan(1.06);
    }

    @Test
    void aStatedFallbackThatIsUnsafeRaisesAnAlarm() {
        Loop unsafe = new Loop(withFallback(8, KVA)).run(Street.steady(0, 1, 0));

        assertThat(unsafe.alarms(Alarm.Kind.UNSAFE_FALLBACK))
                .singleElement()
                .satisfies(alarm -> assertThat(alarm.message()).contains("overvoltage at b3.c"));
    }

    @Test
    void staleTelemetryBringsFallbacksUntilReadingsReturn() {
        loop.run(Street.steady(3, 4, 1), readings -> readings.subList(0, 3));
        assertThat(loop.last().decision().alarms()).extracting(Alarm::kind).containsExactly(Alarm.Kind.MISSING_METERS);

        loop.run(Street.steady(4, 7, 1), readings -> List.of());
        assertFallingBack(Alarm.Kind.STALE_TELEMETRY);

        loop.run(Street.steady(7, 9, 1));
        assertThat(loop.last().decision().status()).isEqualTo(Decision.Status.OPTIMAL);
        assertThat(loop.last().decision().alarms()).isEmpty();
        assertThat(loop.violations()).isZero();
    }

    @Test
    void readingsThatNoPowerFlowFitsBringFallbacksAndTeachNothing() {
        Memory before = loop.state.memory();

        loop.run(
                Street.steady(3, 4, 0.9),
                Street.eachPower(power -> power.device().startsWith("home")
                        ? Reading.Power.of(power.device(), power.start(), 200)
                        : power));

        assertFallingBack(Alarm.Kind.SOLVE_FAILED);
        assertThat(loop.state.memory().demand()).isEqualTo(before.demand());
    }

    @Test
    void aMissedDeadlineBringsFallbacks() {
        Event abandoned = new Event.Readings(start(4), loop.meter(Street.interval(3, 0.9)));

        loop.apply(new Event.MissedDeadline(start(4).plusSeconds(20), abandoned));

        assertFallingBack(Alarm.Kind.MISSED_DEADLINE);
        assertThat(loop.last().decision().validFrom()).isEqualTo(start(4));
    }

    @Test
    void sixSunnyHoursWithoutCommunicationsPassOnFallbacksAlone() {
        Loop cut = new Loop(FEEDER, Trial.outage(FEEDER)).run(Street.steady(0, 20, 1));

        assertThat(cut.violations()).isZero();
        assertThat(cut.results.subList(5, 16))
                .allSatisfy(result -> assertThat(result.devices())
                        .allMatch(device -> device.order().expired()));
        assertThat(cut.last().decision().alarms()).isEmpty();
    }

    @Test
    void aDisobedientInverterIsReportedAndPlannedAround() {
        Loop disobeyed = new Loop(FEEDER, PlantSettings.PERFECT.with(new PlantSettings.Disobedience(List.of("pv5"), 0)))
                .run(Street.intervals(0, 14, k -> Street.conditions(FEEDER, Math.min(0.9, 0.1 * k))));
        Loop obeyed =
                new Loop(FEEDER).run(Street.intervals(0, 14, k -> Street.conditions(FEEDER, Math.min(0.9, 0.1 * k))));

        assertThat(disobeyed.alarms(Alarm.Kind.DISOBEDIENT_DEVICE))
                .extracting(Alarm::subject)
                .containsExactly("pv5");
        assertThat(disobeyed.review().devices().get(5).compliance()).isEqualTo(Review.Compliance.DISOBEDIENT);
        assertThat(disobeyed.last().commands().get(8).pLimitKw())
                .isLessThan(obeyed.last().commands().get(8).pLimitKw());
        assertThat(disobeyed.violations()).isZero();
        assertThat(obeyed.outcomes)
                .allMatch(outcome -> outcome.decision().alarms().isEmpty());
    }

    @Test
    void anInverterThatIgnoresReactiveCommandsIsNotTrustedWithItsLimit() {
        Loop disobeyed = new Loop(FEEDER, PlantSettings.PERFECT.with(new PlantSettings.Disobedience(List.of("pv5"), 0)))
                .run(Street.intervals(0, 11, k -> Street.conditions(FEEDER, 0.03 * k)));

        assertThat(disobeyed.alarms(Alarm.Kind.DISOBEDIENT_DEVICE))
                .singleElement()
                .satisfies(alarm -> assertThat(alarm.message()).contains("reactive power"));
        assertThat(disobeyed.state.memory().obedience().devices().get(5).limitStrikes())
                .isEqualTo(1);
        assertThat(disobeyed.run(Street.steady(11, 13, 0.6)).violations()).isZero();
    }

    @Test
    void anInverterThatIgnoresItsLimitIsTriedWithAMildOneUnlessAllFallBack() {
        Loop disobeyed = new Loop(FEEDER, PlantSettings.PERFECT.with(new PlantSettings.Disobedience(List.of("pv5"), 0)))
                .run(Street.steady(0, 6, 0.9));
        Command tried = disobeyed.last().commands().get(5);
        Command fallen = disobeyed
                .run(Street.steady(6, 7, 0.9), readings -> List.of())
                .last()
                .commands()
                .get(5);

        assertThat(tried.pLimitKw()).isGreaterThan(tried.fallback().pLimitKw()).isLessThan(0.7 * KVA);
        assertThat(fallen.pLimitKw()).isEqualTo(fallen.fallback().pLimitKw());
    }

    @Test
    void anInverterThatObeysAgainIsTrustedAgain() {
        loop.run(
                Street.steady(3, 5, 0.9),
                Street.eachPower(power ->
                        power.device().equals("pv8") ? Reading.Power.of("pv8", power.start(), 0.9 * KVA) : power));
        assertThat(loop.alarms(Alarm.Kind.DISOBEDIENT_DEVICE)).hasSize(1);

        loop.run(Street.steady(5, 10, 0.9));

        assertThat(loop.alarms(Alarm.Kind.DISOBEDIENT_DEVICE)).isEmpty();
    }

    @Test
    void anOverrideHoldsItsDeviceAndTheOthersMakeRoomUntilItEnds() {
        double before = loop.last().commands().get(5).pLimitKw();

        loop.apply(new Event.Act(start(3), new OperatorAct.OverrideDevice("PV8", 5.5, 0, start(5))));

        assertThat(loop.last().commands().get(8).pLimitKw()).isEqualTo(5.5);
        assertThat(loop.last().commands().get(5).pLimitKw()).isLessThan(before - 1);
        loop.run(Street.steady(3, 6, 0.9));
        assertThat(loop.state.overrides()).isEmpty();
        assertThat(loop.violations()).isZero();
    }

    @Test
    void theOperatorCanHaveFallbacksOnlyOrNoCommandsAtAll() {
        loop.apply(new Event.Act(start(3), new OperatorAct.SetMode(Mode.FALLBACK)));
        assertThat(loop.last().commands()).extracting(Command::reason).containsOnly("fallback: set by the operator");

        loop.apply(new Event.Act(start(3), new OperatorAct.SetMode(Mode.SHADOW)));
        assertThat(loop.last().commands()).isEmpty();
        assertThat(loop.last().outlook().devices()).hasSize(Street.HOMES);
    }
}
