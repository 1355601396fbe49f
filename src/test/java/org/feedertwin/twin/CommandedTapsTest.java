package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.dispatch.Dispatch;
import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.TextFiles;
import org.feedertwin.twin.message.Alarm;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandedTapsTest {
    private static Feeder rural() {
        return FeederLoader.load("rural").feeder();
    }

    private static List<Recording.Interval> days(int count) {
        return Recordings.own(FeederLoader.load("rural"))
                .intervals()
                .limit(48L * count)
                .toList();
    }

    private static int operations(Loop loop) {
        return loop.results.stream().mapToInt(IntervalResult::operations).sum();
    }

    @Test
    void commandedTheyWasteLessThanOnTheirOwnControl() {
        Feeder feeder = rural();
        Loop own = new Loop(feeder.withRules(feeder.rules().commanding(Switchgear.NONE))).run(days(2));

        Loop commanded = new Loop(feeder).run(days(2));

        assertThat(commanded.violations()).isZero();
        assertThat(own.violations()).isZero();
        assertThat(commanded.curtailedKwh() + commanded.lossKwh()).isLessThan(own.curtailedKwh() + own.lossKwh());

        assertThat(commanded.last().commands())
                .filteredOn(command -> command.settings().position() != null)
                .extracting(CommandJson::tree)
                .satisfiesExactly(
                        tap -> assertThat(tap.toString())
                                .matches(
                                        ".*\"device\":\"regulator\".*\"tap\":-?\\d+,\"fallback\":\\{\"local\":true}.*"),
                        steps -> assertThat(steps.toString())
                                .matches(
                                        ".*\"device\":\"bank\".*\"steps\":\\[(true|false)],\"fallback\":\\{\"local\":true}.*"));
        assertThat(commanded.last().commands())
                .allSatisfy(command -> assertThat(CommandJson.read(CommandJson.write(command), null))
                        .isEqualTo(command));
    }

    @Test
    void aTapThatDoesNotMoveRaisesAnAlarmAndIsPlannedAround() {
        PlantSettings perfect = PlantSettings.PERFECT;
        var stuck = new PlantSettings(
                1,
                perfect.physics(),
                perfect.metering(),
                perfect.messaging(),
                new PlantSettings.Disobedience(List.of("regulator"), 0));

        Loop loop = new Loop(rural(), stuck).run(days(1));

        List<Outcome> alarmed = loop.outcomes.stream()
                .filter(outcome -> outcome.decision().alarms().stream()
                        .anyMatch(alarm -> alarm.concerns(Alarm.Kind.DISOBEDIENT_DEVICE, "regulator")))
                .toList();
        assertThat(alarmed).hasSizeGreaterThan(10);
        Set<Instant> starts =
                alarmed.stream().map(outcome -> outcome.decision().validFrom()).collect(Collectors.toSet());
        assertThat(loop.results)
                .filteredOn(result -> starts.contains(result.start()) && result.availableKw() > 2000)
                .isNotEmpty()
                .noneMatch(IntervalResult::violated);
    }

    @Test
    void noUnitIsToldToMoveMoreThanItsDailyCap() {
        Feeder feeder = rural();
        Switchgear free = feeder.rules().commanded();
        IntUnaryOperator underCap = cap -> operations(new Loop(feeder.withRules(feeder.rules()
                        .withVoltage(VoltageLimits.of(0.9, 1.1))
                        .commanding(new Switchgear(free.units().subList(0, 1), cap, 0))))
                .run(days(1)));

        assertThat(underCap.applyAsInt(5)).isBetween(1, 5);
        assertThat(underCap.applyAsInt(99)).isGreaterThan(5);
    }

    /** Every position within three steps of the answer; or, in the long run, every position of all. */
    private static void checkAgainstEveryPosition(int reach) {
        Feeder own = LeverCases.regulated("ieee13");
        Feeder feeder = own.withRules(own.rules()
                .commanding(Switchgear.of(
                        own.network(),
                        Stream.of("reg1", "reg2", "reg3")
                                .map(name -> Switchgear.Unit.named(own.network(), name))
                                .toList())));
        var flow = new PowerFlow(feeder);
        var dispatcher = new Dispatcher(flow);
        Conditions noon = ComposedDays.of(feeder, 25, 1, 1).get(22).conditions();
        DispatchRequest request = DispatchRequest.builder(feeder, noon).build();

        Dispatch found = dispatcher.solveWithSwitchgear(request, new ControlledFlow(flow));

        Map<String, Integer> at =
                SwitchingState.of(found.flow().powerFlow().feeder().network()).taps();
        Function<String, IntStream> near =
                name -> IntStream.rangeClosed(Math.max(-16, at.get(name) - reach), Math.min(16, at.get(name) + reach));
        double bestKw = near
                .apply("reg1")
                .boxed()
                .flatMap(a -> near.apply("reg2")
                        .boxed()
                        .flatMap(b -> near.apply("reg3").mapToObj(c -> Map.of("reg1", a, "reg2", b, "reg3", c))))
                .toList()
                .parallelStream()
                .map(taps -> dispatcher.on(
                        flow.withNetwork(new SwitchingState(Map.of(), taps, Map.of()).applyTo(feeder.network()))))
                // A regulator's own output is beyond any inverter's reach.
                .filter(each -> each.powerFlow().solve(noon).violations(0).stream()
                        .noneMatch(passed -> passed.where().startsWith("rg60") && passed.excessPu() > 0.002))
                .map(each -> each.solve(request))
                .filter(dispatch -> dispatch.violations().isEmpty() && dispatch.status() != Dispatch.Status.DIVERGED)
                .mapToDouble(Dispatch::objectiveKw)
                .min()
                .orElseThrow();
        System.out.printf(
                Locale.ROOT,
                "The search finds %.3f kW at %s, and the best of all is %.3f%n",
                found.objectiveKw(),
                at,
                bestKw);
        assertThat(found.violations()).isEmpty();
        assertThat(found.objectiveKw())
                .isLessThanOrEqualTo(1.005 * bestKw)
                .isLessThan(dispatcher.solveWithControls(request).objectiveKw());
    }

    @Test
    void solveFindsTheBestOfTheNearPositions() {
        checkAgainstEveryPosition(3);
    }

    @Test
    @Tag("long")
    void solveFindsTheBestOfAllPositions() {
        checkAgainstEveryPosition(32);
    }

    @Test
    void flowReproducesWhatSolveFinds(@TempDir Path folder) {
        CommandRun solve = CommandRun.of("solve", "rural", "--at", "2025-11-03T12:00", "--json");

        CommandRun flow = CommandRun.of(
                "flow",
                "rural",
                "--at",
                "2025-11-03T12:00",
                "--json",
                "--setpoints",
                TextFiles.write(folder, "solve.json", solve.out()));

        assertThat(solve.json().get("operations").asInt()).isPositive();
        assertThat(flow.json().get("controls")).isEqualTo(solve.json().get("controls"));
        assertThat(flow.json().get("loss_kw").asDouble())
                .isCloseTo(solve.json().get("loss_kw").asDouble(), within(1e-3));
    }
}
