package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.twin.Street.FEEDER;
import static org.feedertwin.twin.Street.KVA;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.dispatch.Dispatch;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.Feeders;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the commands achieve. */
class PlanningTest {
    @Test
    void isSafeFromItsFirstIntervalAtFullSun() {
        Loop loop = new Loop(FEEDER).run(Street.steady(0, 4, 1));

        assertThat(new PowerFlow(FEEDER)
                        .solve(Street.interval(0, 1).conditions())
                        .vMaxPu())
                .isGreaterThan(1.08);
        assertThat(loop.violations()).isZero();
    }

    @Test
    void holdsTheLimitsWhenTheSunLeapsFromNothingToFull() {
        Loop loop = new Loop(FEEDER).run(Street.intervals(0, 12, k -> Street.conditions(FEEDER, k % 4 == 3 ? 1 : 0)));

        assertThat(loop.violations()).isZero();
    }

    @Test
    void comesCloseToHindsightOnASteadyDay() {
        Loop loop = new Loop(FEEDER).run(Street.steady(0, 60, 0.9));
        Dispatch best = new Dispatcher(FEEDER).solve(Street.interval(0, 0.9).conditions());

        assertThat(loop.results.get(59).curtailedKw()).isBetween(best.curtailedKw(), best.curtailedKw() + 0.5 * KVA);
    }

    @Test
    void moreCautionKeepsFurtherFromTheLimitAndCurtailsMore() {
        List<Loop> loops = Stream.of(0.5, 1.0, 2.0)
                .map(caution -> new Loop(
                                new Twin(FEEDER, TwinSettings.DEFAULT.withCaution(caution)),
                                new Plant(FEEDER, PlantSettings.PERFECT))
                        .run(Street.steady(0, 6, 0.9)))
                .toList();

        for (int k = 1; k < loops.size(); k++) {
            assertThat(loops.get(k).curtailedKwh())
                    .isGreaterThan(loops.get(k - 1).curtailedKwh() + 1);
            assertThat(loops.get(k).last().outlook().headroomPu())
                    .isGreaterThan(loops.get(k - 1).last().outlook().headroomPu() + 1e-3);
        }
    }

    /** Strong sun, and each home drawing anything from 0 to 2 kW afresh in every interval. */
    private static Loop erratic(long seed, int intervals) {
        Random random = new Random(seed);
        return new Loop(FEEDER).run(Street.intervals(0, intervals, k -> {
            Conditions.Builder conditions = Street.conditions(FEEDER, 0.9);
            IntStream.range(0, Street.HOMES).forEach(i -> conditions.load(i, 2 * random.nextDouble()));
            return conditions;
        }));
    }

    @Test
    void restlessLoadsGetMoreRoomThanSteadyOnes() {
        Loop restless = erratic(1, 30);
        Loop steady = new Loop(FEEDER).run(Street.steady(0, 30, 0.9));

        assertThat(restless.violations()).isZero();
        assertThat(restless.last().outlook().headroomPu())
                .isGreaterThan(steady.last().outlook().headroomPu() + 1e-3);
    }

    @Test
    void erraticLoadsPassNoLimitBeforeTheirErrorsAreKnown() {
        for (int seed = 1; seed <= 50; seed++) {
            assertThat(erratic(seed, 4).violations()).as("seed %d", seed).isZero();
        }
    }

    @Test
    @Tag("long")
    void erraticLoadsSeldomPassALimitAndThenByLittle() {
        List<Loop> loops =
                IntStream.rangeClosed(1, 60).mapToObj(seed -> erratic(seed, 16)).toList();

        assertThat(loops.stream().mapToLong(Loop::violations).sum())
                .as("of 960 intervals")
                .isLessThanOrEqualTo(5);
        assertThat(loops).allMatch(loop -> loop.worstExcessPu() < 0.002);
    }

    @Test
    void theFearOfALargeLoadIsNotMetByRaisingTheVoltageToItsUpperLimit() {
        Loop loop = new Loop(FEEDER)
                .run(Street.intervals(
                        0, 24, k -> Street.conditions(FEEDER, 0.9).load(7, k % 4 == 1 ? 9 : k % 4 == 2 ? 2 : 0)));

        assertThat(IntStream.range(0, 24).filter(k -> k % 4 != 1).mapToObj(loop.results::get))
                .as("while the load is feared, and not on")
                .noneMatch(IntervalResult::violated);
        assertThat(loop.worstExcessPu())
                .as("while it is on, as docs/twin.md says")
                .isLessThan(0.004);
    }

    @Test
    void theDemosFirstDayFromDawnForeseesNoViolation() {
        Trial.Setting suburb = Trial.SUBURB.setting();

        Loop loop = new Loop(suburb.feeder()).run(suburb.intervals().subList(12, 46));

        assertThat(loop.violations()).isZero();
        assertThat(loop.outcomes).noneMatch(outcome -> outcome.decision().status() == Decision.Status.LIMITS_VIOLATED);
    }

    @Test
    void spendsReactivePowerByTheRiskAndHandsOutTheHeadroom() {
        Loop loop = new Loop(FEEDER).run(Street.steady(0, 8, 0.9)).run(Street.steady(8, 20, 0.08));
        double atRiskKvar = loop.outcomes.get(7).commands().stream()
                .mapToDouble(Command::qKvar)
                .sum();

        assertThat(atRiskKvar).isNegative();
        assertThat(loop.last().commands().stream().mapToDouble(Command::qKvar).sum())
                .as("after six dull hours, when the sun may still return")
                .isBetween(atRiskKvar / 4, 0.0);
        assertThat(loop.last().commands())
                .allMatch(
                        command -> command.pLimitKw() > 1.2 * command.fallback().pLimitKw());
        assertThat(loop.run(Street.steady(20, 21, 1)).results.get(20).state().excessPu())
                .as("when it does, the voltage comes near its limit")
                .isBetween(-0.01, 0.0);
    }

    @Test
    void grantsEveryRatingWhereNoLimitCanBeReached() {
        Feeder roomy = FEEDER.withRules(FEEDER.rules().withVoltage(VoltageLimits.of(0.8, 1.2)));

        assertThat(new Loop(roomy).run(Street.steady(0, 3, 0.9)).last().commands())
                .allSatisfy(command -> {
                    assertThat(command.pLimitKw()).isEqualTo(KVA);
                    assertThat(command.qKvar()).isZero();
                    assertThat(command.reason()).isEqualTo("no limit at risk");
                });
    }

    @Test
    void aSourceCloseToTheLimitDoesNotShutTheFleetDown() {
        List<Device> noReactive = FEEDER.devices().stream()
                .map(device -> Device.pv(device.id(), device.connection(), KVA, 0))
                .toList();
        Feeder tight =
                FEEDER.withDevices(noReactive).withRules(FEEDER.rules().withVoltage(VoltageLimits.of(0.94, 1.023)));

        Loop loop = new Loop(tight).run(Street.steady(0, 3, 0.9));

        assertThat(loop.last().commands())
                .allMatch(command -> command.fallback().pLimitKw() > 0);
        assertThat(loop.violations()).isZero();
    }

    @Test
    void anInverterThatBarelyMovesALimitIsNotCurtailedForIt() {
        List<Device> devices = new ArrayList<>(FEEDER.devices());
        devices.add(Device.pv("at_source", Connection.grounded("b0", 1, 2, 3), KVA, 0));
        Feeder feeder = FEEDER.withDevices(devices);
        Loop loop = new Loop(feeder).run(Street.intervals(0, 2, k -> Street.conditions(feeder, 0.9)));

        loop.apply(new Event.Act(Street.start(2), new OperatorAct.OverrideDevice("pv8", KVA, 2, Street.start(9))));
        loop.apply(new Event.Act(Street.start(2), new OperatorAct.OverrideDevice("pv5", KVA, 2, Street.start(9))));

        assertThat(loop.last().decision().status()).isEqualTo(Decision.Status.LIMITS_VIOLATED);

        assertThat(loop.last().commands().get(2).pLimitKw()).isLessThan(0.1);
        assertThat(loop.last().commands().get(9).pLimitKw()).isGreaterThan(0.9 * KVA);
    }

    @Test
    void holdsARatingAndNamesIt() {
        Feeder rated = Trial.rated(FEEDER, 40);

        Loop loop = new Loop(rated).run(Street.steady(0, 12, 0.9));

        assertThat(loop.violations()).isZero();
        assertThat(loop.results.get(11).state().highestLoading()).isGreaterThan(0.75);
        assertThat(loop.last().commands().get(8).reason()).startsWith("overload of line.b0-b1");
    }

    @Test
    void anSvcHoldsUpTheEveningPeak() {
        Feeder feeder = FEEDER.withDevices(List.of(Device.svc("svc", Connection.grounded("b3", 1, 2, 3), 45)));
        List<Recording.Interval> evening = Street.intervals(0, 16, k -> {
            Conditions.Builder conditions = Conditions.builder(feeder);
            IntStream.range(0, Street.HOMES).forEach(i -> conditions.load(i, 4 + 0.2 * k));
            return conditions;
        });

        Loop loop = new Loop(feeder).run(evening);

        assertThat(new PowerFlow(feeder).solve(evening.get(15).conditions()).vMinPu())
                .isLessThan(0.935);
        assertThat(loop.violations()).isZero();
        assertThat(loop.last().commands().get(0).pLimitKw()).isNull();
        assertThat(loop.last().commands().get(0).reason()).startsWith("undervoltage at b3");
    }

    /** A power flow of the test's own, on meshed and unbalanced streets, at levels of sun that were not forecast. */
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void everyCommandHoldsTheLimitsUnderAnySun(long seed) {
        Feeder feeder = Feeders.street(seed, 14, (int) seed % 3);
        Random random = new Random(seed);
        Loop loop = new Loop(feeder).run(Street.intervals(0, 8, k -> Street.conditions(feeder, random.nextDouble())));

        for (Outcome outcome : loop.outcomes) {
            for (int tenths = 0; tenths <= 10; tenths++) {
                Plant plant = new Plant(feeder, PlantSettings.PERFECT);
                outcome.commands().forEach(plant::accept);
                Conditions conditions = Street.conditions(feeder, tenths / 10.0).build();

                IntervalResult result = plant.run(
                                new Recording.Interval(outcome.decision().validFrom(), conditions))
                        .result();

                assertThat(result.violated())
                        .as("%s at %d tenths", outcome.decision(), tenths)
                        .isFalse();
            }
        }
    }

    @Test
    void equalShareSpreadsCurtailmentInProportionToTheSunAndEfficientDoesNot() {
        List<Recording.Interval> day =
                Street.intervals(0, 16, k -> Street.conditions(FEEDER, Math.min(0.9, 0.3 + 0.1 * k)));
        IntervalResult efficient = new Loop(FEEDER).run(day).results.get(15);
        Loop equal = new Loop(Trial.equalShare(FEEDER)).run(day);

        assertThat(spreadOfShares(efficient)).isGreaterThan(0.4);
        assertThat(spreadOfShares(equal.results.get(15))).isLessThan(0.05);
        assertThat(equal.results.get(15).curtailedKw()).isGreaterThan(efficient.curtailedKw());
        assertThat(equal.violations()).isZero();
    }

    @Test
    void equalShareSparesAnInverterWhoseCurtailmentCannotHelp() {
        List<Device> devices = new ArrayList<>(FEEDER.devices());
        devices.add(Device.pv("at_source", Connection.grounded("b0", 1, 2, 3), KVA, 0));
        Feeder feeder = Trial.equalShare(FEEDER.withDevices(devices));

        IntervalResult last = new Loop(feeder)
                .run(Street.intervals(0, 6, k -> Street.conditions(feeder, 0.9)))
                .results
                .get(5);

        assertThat(last.devices().get(8).curtailedKw()).isGreaterThan(0.5);
        assertThat(last.devices().get(9).curtailedKw()).isCloseTo(0, within(1e-3));
    }

    private static double spreadOfShares(IntervalResult result) {
        java.util.DoubleSummaryStatistics shares = result.devices().stream()
                .mapToDouble(device -> device.curtailedKw() / device.availableKw())
                .summaryStatistics();
        return shares.getMax() - shares.getMin();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 5})
    void changingTheRecordingChangesNoCommandUpToAndIncludingThatInterval(int changed) {
        List<Recording.Interval> recording = Street.steady(0, 8, 0.9);
        List<Recording.Interval> other = new ArrayList<>(recording.subList(0, changed));
        other.addAll(
                Street.intervals(changed, 8, k -> Street.conditions(FEEDER, 0.2).load(8, 4)));

        List<List<Order>> first = ordersInForce(recording);
        List<List<Order>> second = ordersInForce(other);

        assertThat(second.subList(0, changed + 1)).isEqualTo(first.subList(0, changed + 1));
        assertThat(second.get(changed + 1)).isNotEqualTo(first.get(changed + 1));
    }

    private static List<List<Order>> ordersInForce(List<Recording.Interval> recording) {
        return new Loop(FEEDER, Trial.ROUGH.with(PlantSettings.Messaging.RELIABLE))
                .run(recording).results.stream()
                        .map(result -> result.devices().stream()
                                .map(IntervalResult.DeviceResult::order)
                                .toList())
                        .toList();
    }

    @Test
    void aNewTwinGivenTheOldStateGoesOnExactlyAsTheOldOne() {
        Loop loop = new Loop(FEEDER).run(Street.steady(0, 4, 0.9));
        Event next = new Event.Readings(Street.start(5), loop.meter(Street.interval(4, 0.7)));

        assertThat(new Twin(FEEDER, TwinSettings.DEFAULT).step(loop.state, next).state())
                .isEqualTo(loop.twin.step(loop.state, next).state());
    }
}
