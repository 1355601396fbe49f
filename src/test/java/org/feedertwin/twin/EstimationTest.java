package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.twin.Street.FEEDER;
import static org.feedertwin.twin.Street.KVA;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.format.feeder.FeederLoader;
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

    /** estimate.py wrote both files. The source is 1 % above the file's, and the two estimators see the same noisy sensors. */
    @Test
    void agreesWithPowerGridModelsEstimator() throws IOException {
        Path file = Path.of("src/test/resources/power-grid-model/estimate.json");
        JsonNode data = new ObjectMapper().readTree(file.toFile()).get("data");
        JsonNode theirs = new ObjectMapper()
                .readTree(file.resolveSibling("estimated.json").toFile());
        List<Reading> readings = IntStream.range(0, 20)
                .<Reading>mapToObj(k -> new Reading.Power(
                        data.at("/sym_load/" + k + "/id").asText(),
                        Street.start(0),
                        null,
                        data.at("/sym_power_sensor/" + k + "/p_measured").asDouble() / 1000,
                        1.0,
                        data.at("/sym_voltage_sensor/" + k + "/u_measured").asDouble() / Math.sqrt(3),
                        List.of(),
                        null))
                .toList();

        Review review = new Twin(FeederLoader.load(file).feeder(), TwinSettings.DEFAULT)
                .step(TwinState.INITIAL, new Event.Readings(Street.start(1), readings))
                .outcomes()
                .get(0)
                .review();

        for (int k = 0; k < 20; k++) {
            assertThat(review.loads().get(k).vPu())
                    .isCloseTo(
                            theirs.get(data.at("/sym_load/" + k + "/node").asText())
                                    .asDouble(),
                            within(5e-4));
        }
    }
}
