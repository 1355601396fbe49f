package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;

/** Late, corrected and stuck readings, shadow mode's score, and what an operator can undo. */
class LearningTest {
    private static final List<String> BATCHED = List.of("home6", "home7", "home8");

    private static List<Recording.Interval> withAnEveningLoad(int from, int to) {
        return Street.intervals(
                from, to, k -> Street.conditions(Street.FEEDER, 0).load(8, k % 48 >= 20 && k % 48 < 28 ? 4 : 0.5));
    }

    private static UnaryOperator<List<Reading>> powersOnly() {
        return Street.eachPower(power -> new Reading.Power(
                power.device(), power.start(), power.minutes(), power.pKw(), power.qKvar(), null, List.of(), null));
    }

    @Test
    void yesterdaysBatchTeachesTheProfilesAndDrivesNoCommand() {
        List<Reading> batch = new ArrayList<>();
        UnaryOperator<List<Reading>> wire = readings -> {
            List<Reading> all = powersOnly().apply(readings);
            all.stream().filter(reading -> BATCHED.contains(reading.device())).forEach(batch::add);
            return all.stream()
                    .filter(reading -> !BATCHED.contains(reading.device()))
                    .toList();
        };
        Loop untaught = new Loop(Street.FEEDER).run(withAnEveningLoad(0, 73), wire);
        batch.clear();
        Loop taught = new Loop(Street.FEEDER).run(withAnEveningLoad(0, 48), wire);

        Step step = taught.apply(new Event.Readings(Street.start(48).plusSeconds(300), List.copyOf(batch)));
        taught.run(withAnEveningLoad(48, 73), wire);

        assertThat(step.outcomes()).isEmpty();
        assertThat(step.receipt().accepted()).isEmpty();
        // The three draw 6 kW together then, and their file says 3.
        ToDoubleFunction<Loop> kw = loop -> loop.review().loads().stream()
                .skip(6)
                .mapToDouble(Review.LoadReview::pKw)
                .sum();
        assertThat(kw.applyAsDouble(untaught)).isCloseTo(3, within(0.1));
        assertThat(kw.applyAsDouble(taught)).isCloseTo(6, within(0.6));
    }

    @Test
    void aCorrectedReadingReplacesTheFirst() {
        Loop loop = new Loop(Street.FEEDER).run(Street.steady(0, 2, 0.2));
        List<Reading> readings = loop.meter(Street.interval(2, 0.2));

        loop.apply(new Event.Readings(
                Street.start(3),
                List.of(new Reading.Power("home0", Street.start(2), 30.0, 1.4, 0.2, null, List.of(), null))));
        loop.apply(new Event.Readings(Street.start(3), readings));

        assertThat(loop.review().loads().get(0).pKw()).isCloseTo(1, within(1e-3));
    }

    @Test
    void aStuckMeterIsNamed() {
        Reading.Power[] first = new Reading.Power[1];
        Loop loop = new Loop(Street.FEEDER)
                .run(
                        Street.intervals(0, 12, k -> Street.conditions(Street.FEEDER, 0.02 * k)),
                        Street.eachPower(power -> {
                            if (!power.device().equals("home4")) {
                                return power;
                            }
                            first[0] = first[0] == null ? power : first[0];
                            return new Reading.Power(
                                    "home4",
                                    power.start(),
                                    30.0,
                                    first[0].pKw(),
                                    first[0].qKvar(),
                                    first[0].vVolts(),
                                    List.of(),
                                    null);
                        }));

        assertThat(loop.alarms(Alarm.Kind.MODEL_MISMATCH))
                .anySatisfy(alarm -> assertThat(alarm.message()).contains("home4 repeats one reading"));
    }

    @Test
    void shadowModeScoresWhatItsCommandsThenDoWhenSent() {
        Loop shadow = new Loop(Street.FEEDER);
        shadow.state = TwinState.after(0, Mode.SHADOW);
        shadow.run(Street.steady(0, 7, 0.9));
        var obeying = new Plant(Street.FEEDER, PlantSettings.PERFECT);
        shadow.state.memory().records().withheld().forEach(obeying::accept);
        IntervalResult sent = obeying.run(Street.steady(7, 8, 0.9).get(0)).result();
        shadow.run(Street.steady(7, 8, 0.9));

        Review.Score score = shadow.review().score();
        assertThat(shadow.results.get(7).violated()).isTrue();
        assertThat(List.of(
                        score.violated(),
                        score.measuredViolation(),
                        score.withheld().violated()))
                .containsExactly(true, true, false);
        assertThat(sent.violated()).isFalse();
        assertThat(score.withheld().curtailedKw()).isCloseTo(sent.curtailedKw(), withinPercentage(1));
    }

    @Test
    void inShadowModeAnInverterOnItsFallbackIsNotTakenForWeakSun() {
        Path file = Prerequisites.shared("faults/shadow-sun/feeder.yaml");
        Feeder feeder = FeederLoader.load(file).feeder();
        Loop loop = new Loop(feeder);
        loop.state = TwinState.after(0, Mode.SHADOW);
        loop.run(Recordings.read(file.resolveSibling("day.csv"), feeder)
                .intervals()
                .toList());

        Review.DeviceReview roof = loop.review().devices().get(0);
        assertThat(roof.producedKw()).isCloseTo(1, within(1e-6));
        assertThat(roof.estimated()).isTrue();
        assertThat(roof.availableKw()).isGreaterThan(1.5);
        assertThat(loop.last().decision().curtailedKw()).isPositive();
    }

    @Test
    void aResetForgetsWhatWasLearntAndKeepsTheSequence() {
        Loop loop = new Loop(Street.FEEDER)
                .run(Street.intervals(
                        0, 6, k -> Street.conditions(Street.FEEDER, 0.5).sourceScale(1.01)));
        assertThat(loop.state.memory().calibration().source()).isCloseTo(0.01, within(0.001));

        loop.apply(new Event.Act(Street.start(6).plusSeconds(90), new OperatorAct.ResetLearning()));

        assertThat(loop.state.memory().calibration()).isEqualTo(Calibration.NONE);
        assertThat(loop.last().decision().sequence()).isEqualTo(8);
        assertThat(loop.last().decision().status()).isEqualTo(Decision.Status.FALLBACK);
    }

    @Test
    void aFileThatLoosensTheLimitsRaisesAnAlarmUntilItIsRestored() {
        TwinState state = new Loop(Street.FEEDER).run(Street.steady(0, 2, 0.9)).state;
        Loop cut = new Loop(Street.FEEDER.withRules(Feeder.Rules.DEFAULT));
        cut.state = state;
        assertThat(cut.run(Street.steady(2, 5, 0.9)).alarms(Alarm.Kind.FEEDER_CHANGED))
                .singleElement()
                .satisfies(alarm -> assertThat(alarm.message()).contains("1.06 pu", "1.1"));

        Loop restored = new Loop(Street.FEEDER);
        restored.state = cut.state;
        assertThat(restored.run(Street.steady(5, 6, 0.9)).alarms(Alarm.Kind.FEEDER_CHANGED))
                .isEmpty();
    }

    @Test
    void invertersThatReportJustAfterTheHomesAreWaitedForAgain() {
        Loop loop = new Loop(Street.FEEDER)
                .run(
                        Street.steady(0, 8, 0.5),
                        readings -> readings.stream()
                                .filter(reading -> reading.device().startsWith("home"))
                                .toList());

        for (int k = 8; k < 10; k++) {
            Map<Boolean, List<Reading>> ofHomes = loop.meter(Street.interval(k, 0.5)).stream()
                    .collect(Collectors.partitioningBy(
                            reading -> reading.device().startsWith("home")));
            loop.apply(new Event.Readings(Street.start(k + 1), ofHomes.get(true)));
            loop.apply(new Event.Readings(Street.start(k + 1).plusSeconds(3), ofHomes.get(false)));
        }

        assertThat(loop.review().reporting()).isEqualTo(2 * Street.HOMES);
    }
}
