package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.twin.Street.FEEDER;
import static org.feedertwin.twin.Street.KVA;

import java.util.List;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;

/** What the twin infers, against the plant's truth. */
class EstimationTest {
    @Test
    void anUnmeteredLoadIsEstimatedFromItsNeighboursAndTheVoltages() {
        Loop loop = new Loop(FEEDER)
                .run(
                        Street.intervals(
                                0, 12, k -> Street.conditions(FEEDER, 0.2).load(7, 1.8)),
                        Street.without("home7"));

        Review.LoadReview unmetered = loop.review().loads().get(7);
        assertThat(unmetered.estimated()).isTrue();
        assertThat(unmetered.pKw()).as("its neighbours draw 1 kW").isCloseTo(1.8, within(0.2));
        assertThat(loop.review().loads().get(6).estimated()).isFalse();
    }

    @Test
    void aLoadThatFallsSilentKeepsItsHabit() {
        Loop loop = new Loop(FEEDER);
        List<Recording.Interval> day =
                Street.intervals(0, 8, k -> Street.conditions(FEEDER, 0.2).load(2, 3));

        loop.run(day.subList(0, 5)).run(day.subList(5, 8), Street.without("home2"));

        assertThat(loop.review().loads().get(2).estimated()).isTrue();
        assertThat(loop.review().loads().get(2).pKw()).isCloseTo(3, within(0.1));
    }

    @Test
    void theSunBehindACurtailedInverterIsEstimatedFromTheOthers() {
        Loop loop = new Loop(FEEDER).run(Street.steady(0, 8, 0.9));

        Review.DeviceReview furthest = loop.review().devices().get(8);
        assertThat(furthest.producedKw()).isLessThan(0.7 * KVA);
        assertThat(furthest.estimated()).isTrue();
        assertThat(furthest.availableKw()).isCloseTo(0.9 * KVA, within(0.03 * KVA));
    }

    @Test
    void reportedAvailablePowerIsBelieved() {
        Loop loop = new Loop(FEEDER)
                .run(
                        Street.steady(0, 2, 0.9),
                        Street.eachPower(power -> power.device().equals("pv8")
                                ? new Reading.Power(
                                        "pv8", power.start(), null, power.pKw(), power.qKvar(), null, List.of(), 7.7)
                                : power));

        assertThat(loop.review().devices().get(8).availableKw()).isEqualTo(7.7);
        assertThat(loop.review().devices().get(8).estimated()).isFalse();
    }

    @Test
    void aHighSourceIsFoundFromTheFirstVoltagesAndPlannedFor() {
        Loop loop = new Loop(FEEDER)
                .run(Street.intervals(0, 1, k -> Street.conditions(FEEDER, 0).sourceScale(1.015)));
        assertThat(loop.review().sourceScale()).isCloseTo(1.015, within(3e-4));

        loop.run(Street.intervals(1, 6, k -> Street.conditions(FEEDER, 1).sourceScale(1.015)));

        assertThat(loop.violations()).isZero();
    }

    @Test
    void impedancesAboveTheModelsAreLearnt() {
        Loop loop = new Loop(FEEDER, PlantSettings.PERFECT.with(new PlantSettings.Physics(0.15, 0, 0)))
                .run(Street.intervals(0, 48, k -> Street.conditions(FEEDER, Math.abs(Math.sin(k / 5.0)))));

        assertThat(loop.state.memory().calibration().impedance()).isCloseTo(0.15, within(0.03));
        assertThat(loop.violations()).isZero();
    }

    @Test
    void aBiasAtOnePlaceIsLearntAndAllowedFor() {
        List<Recording.Interval> day = Street.steady(0, 40, 0.9);
        Loop plain = new Loop(FEEDER).run(day);
        Loop biased = new Loop(FEEDER).run(day, scaledVolts(1.004, "pv8", "home8"));

        assertThat(biased.last().commands().get(8).pLimitKw())
                .isLessThan(plain.last().commands().get(8).pLimitKw() - 0.2);
    }

    @Test
    void aVoltageOnTheWrongScaleIsReportedAndNotUsed() {
        Loop loop = new Loop(FEEDER).run(Street.steady(0, 3, 0.3), scaledVolts(Math.sqrt(3), "pv2"));

        assertThat(loop.alarms(Alarm.Kind.MODEL_MISMATCH))
                .extracting(Alarm::subject)
                .containsExactly("pv2");
        assertThat(loop.review().sourceScale()).isCloseTo(1, within(1e-4));
    }

    private static java.util.function.UnaryOperator<List<Reading>> scaledVolts(double factor, String... meters) {
        return Street.eachPower(power -> List.of(meters).contains(power.device())
                ? new Reading.Power(
                        power.device(),
                        power.start(),
                        null,
                        power.pKw(),
                        power.qKvar(),
                        factor * power.vVolts(),
                        List.of(),
                        null)
                : power);
    }
}
