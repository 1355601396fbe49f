package org.feedertwin.simulation.plant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.simulation.plant.PlantSettings.Disobedience;
import org.feedertwin.simulation.plant.PlantSettings.Messaging;
import org.feedertwin.simulation.plant.PlantSettings.Metering;
import org.feedertwin.simulation.plant.PlantSettings.Physics;
import org.feedertwin.testing.Feeders;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;

class PlantTest {
    private static final Instant NOON = Instant.parse("2025-06-01T12:00:00Z");
    private static final Duration HALF_HOUR = Duration.ofMinutes(30);
    private static final Feeder STREET = Feeders.street(3, 24, 0);
    private static final Device INVERTER = STREET.devices().get(0);
    private static final int SVC = STREET.devices().size() - 1;

    private static Instant start(int interval) {
        return NOON.plus(HALF_HOUR.multipliedBy(interval));
    }

    /** Valid for 40 minutes, with a fallback of 1 kW. */
    private static Command command(long sequence, int interval, double limitKw, double qKvar) {
        return new Command(
                INVERTER.id(),
                sequence,
                start(interval),
                start(interval).plusSeconds(2400),
                limitKw,
                qKvar,
                new Command.Fallback(1.0, 0),
                "");
    }

    private static PlantStep run(Plant plant, int interval, double sun) {
        return plant.run(new Recording.Interval(start(interval), Feeders.sun(STREET, sun)));
    }

    private static double producedKw(Plant plant, int interval) {
        return run(plant, interval, 1).result().devices().get(0).pKw();
    }

    private static List<PlantStep> steps(PlantSettings settings, int count) {
        var plant = new Plant(STREET, settings);
        return IntStream.range(0, count).mapToObj(i -> run(plant, i, 0.5)).toList();
    }

    private static Reading.Power reading(PlantStep step, String device) {
        return step.deliveries().stream()
                .map(Delivery::reading)
                .filter(reading -> reading.device().equals(device))
                .map(Reading.Power.class::cast)
                .findFirst()
                .orElseThrow();
    }

    private static PlantSettings messaging(
            double lostReadings, double lostCommands, double late, double repeated, Outage... outages) {
        return PlantSettings.PERFECT.with(
                new Messaging(lostReadings, lostCommands, late, repeated, Duration.ofMinutes(10), List.of(outages)));
    }

    @Test
    void reportsWhatWasProducedAndTheVoltageButNotTheSun() {
        var plant = new Plant(STREET, PlantSettings.PERFECT);
        plant.accept(command(1, 0, 3, -1));

        PlantStep step = run(plant, 0, 1);

        double[] p = STREET.devices().stream()
                .mapToDouble(device -> device.isPv() ? 8 : 0)
                .toArray();
        double[] q = new double[p.length];
        p[0] = 3;
        q[0] = -1;
        FlowResult expected = new PowerFlow(STREET).solve(Feeders.sun(STREET, 1), new Setpoints(p, q));
        Reading.Power reading = reading(step, INVERTER.id());
        assertThat(reading.pKw()).isEqualTo(3);
        assertThat(reading.qKvar()).isEqualTo(-1);
        assertThat(reading.availableKw()).isNull();
        assertThat(reading.vVolts())
                .isCloseTo(expected.pairVolts(INVERTER.connection()).get(0), within(1e-3));
        assertThat(step.result().state().lossKw()).isCloseTo(expected.lossKw(), within(1e-6));
        assertThat(step.deliveries())
                .hasSize(p.length + STREET.network().loads().size())
                .allMatch(delivery -> delivery.delay().isZero());
    }

    @Test
    void aCommandHoldsThroughItsOverlapAndThenGivesWayToItsFallback() {
        var plant = new Plant(STREET, PlantSettings.PERFECT);
        plant.accept(command(1, 1, 4, 0));

        assertThat(producedKw(plant, 0)).as("before valid_from").isEqualTo(1);
        assertThat(producedKw(plant, 1)).isEqualTo(4);
        assertThat(producedKw(plant, 2)).as("10 minutes at 4 kW and 20 at 1 kW").isCloseTo(2, within(1e-9));
        assertThat(producedKw(plant, 3)).isEqualTo(1);
    }

    @Test
    void theHighestSequenceWinsWhateverTheOrderOfArrival() {
        var plant = new Plant(STREET, PlantSettings.PERFECT);
        Stream.of(command(8, 0, 5, 0), command(7, 0, 2, 0), command(8, 0, 5, 0)).forEach(plant::accept);

        assertThat(producedKw(plant, 0)).isEqualTo(5);
    }

    @Test
    void followsAControllerThatHasLostCountOnceTheOldCommandExpires() {
        var plant = new Plant(STREET, PlantSettings.PERFECT);
        plant.accept(command(900, 0, 6, 0));
        producedKw(plant, 0);
        plant.accept(command(1, 1, 3, 0));

        assertThat(producedKw(plant, 1)).as("10 minutes at 6 kW and 20 at 3 kW").isCloseTo(4, within(1e-9));
    }

    @Test
    void reactivePowerHasPriorityButNotWhileTheInverterSleeps() {
        var plant = new Plant(STREET, PlantSettings.PERFECT);
        plant.accept(command(1, 0, 8, -5));
        plant.accept(command(2, 1, 8, -5));

        IntervalResult.DeviceResult sunny = run(plant, 0, 1).result().devices().get(0);
        IntervalResult.DeviceResult dark =
                run(plant, 1, 0.049).result().devices().get(0);

        assertThat(sunny.qKvar()).isEqualTo(-3.5);
        assertThat(Math.hypot(sunny.pKw(), sunny.qKvar())).isCloseTo(8, within(1e-9));
        assertThat(dark.qKvar()).isZero();
    }

    @Test
    void anSvcSaturatesWithTheSquareOfItsVoltage() {
        var plant = new Plant(STREET, PlantSettings.PERFECT);
        plant.accept(new Command("SVC", 1, NOON, start(2), null, -100, new Command.Fallback(null, 0), ""));

        PlantStep step = run(plant, 0, 1);

        double voltagePu = reading(step, "svc").vVolts() / Feeders.LV_VOLTS;
        assertThat(step.result().devices().get(SVC).qKvar()).isCloseTo(-6 * voltagePu * voltagePu, within(1e-4));
    }

    @Test
    void refusesACommandForAnUnknownDevice() {
        var stray = new Command("nobody", 1, NOON, start(1), 1.0, 0, new Command.Fallback(1.0, 0), "");

        assertThat(new Plant(STREET, PlantSettings.PERFECT).accept(stray)).isFalse();
    }

    @Test
    void aDisobedientInverterGivesAllItsSun() {
        var plant = new Plant(STREET, PlantSettings.PERFECT.with(new Disobedience(List.of(INVERTER.id()), 0)));
        plant.accept(command(1, 0, 2, -1));

        IntervalResult.DeviceResult result = run(plant, 0, 1).result().devices().get(0);

        assertThat(result.pKw()).isEqualTo(8);
        assertThat(result.qKvar()).isZero();
    }

    @Test
    void anOutageStopsBothDirectionsAndTheRetainedCommandArrivesAfterIt() {
        var plant = new Plant(STREET, messaging(0, 0, 0, 0, new Outage.Once(start(1), HALF_HOUR)));
        plant.accept(command(1, 0, 4, 0));
        assertThat(run(plant, 0, 1).deliveries())
                .as("sent as the outage begins")
                .isEmpty();
        plant.accept(new Command(INVERTER.id(), 2, start(1), start(9), 7.0, 0, new Command.Fallback(1.0, 0), ""));

        PlantStep cut = run(plant, 1, 1);

        assertThat(cut.result().devices().get(0).pKw()).isCloseTo(2, within(1e-9));
        assertThat(cut.deliveries()).as("sent as it ends").isNotEmpty();
        assertThat(producedKw(plant, 2)).isEqualTo(7);
    }

    @Test
    void aDailyOutageFollowsTheLocalClockAndMayPassMidnight() {
        var outage = new Outage.Daily(LocalTime.of(22, 0), ZoneId.of("Australia/Sydney"), Duration.ofHours(4));

        assertThat(outage.covers(Instant.parse("2012-01-05T01:59:00+11:00"))).isTrue();
        assertThat(outage.covers(Instant.parse("2012-01-05T02:00:00+11:00"))).isFalse();
        assertThat(outage.covers(Instant.parse("2012-07-05T21:30:00+10:00"))).isFalse();
    }

    @Test
    void readingsAreLostDelayedAndRepeatedAtTheStatedRates() {
        double sent =
                200.0 * (STREET.devices().size() + STREET.network().loads().size());
        Function<PlantSettings, List<Delivery>> deliveries = settings -> steps(settings, 200).stream()
                .flatMap(step -> step.deliveries().stream())
                .toList();

        assertThat(deliveries.apply(messaging(0.2, 0, 0, 0)).size() / sent).isCloseTo(0.8, within(0.02));
        assertThat(deliveries.apply(messaging(0, 0, 0, 0.2)).size() / sent).isCloseTo(1.2, within(0.02));
        List<Delivery> delayed = deliveries.apply(messaging(0, 0, 0.2, 0));
        assertThat(delayed.stream()
                                .filter(delivery -> !delivery.delay().isZero())
                                .count()
                        / sent)
                .isCloseTo(0.2, within(0.02));
        assertThat(delayed).allMatch(delivery -> delivery.delay().compareTo(Duration.ofMinutes(10)) <= 0);
    }

    @Test
    void commandsAreLostAtTheStatedRate() {
        var plant = new Plant(STREET, messaging(0, 0.25, 0, 0));
        int lost = 0;
        for (int i = 0; i < 1000; i++) {
            plant.accept(command(i + 1, i, 4, 0));
            lost += producedKw(plant, i) == 4 ? 0 : 1;
        }

        assertThat(lost).isBetween(210, 290);
    }

    @Test
    void noiseHasTheStatedDeviationAndFollowsTheSeed() {
        PlantSettings noisy = PlantSettings.PERFECT.with(new Metering(0.01, 0.002, 0, true));
        double volts =
                reading(steps(PlantSettings.PERFECT, 1).get(0), INVERTER.id()).vVolts();

        List<Reading.Power> readings = steps(noisy, 1000).stream()
                .map(step -> reading(step, INVERTER.id()))
                .toList();

        assertThat(rootMeanSquare(readings, reading -> reading.pKw() / 4 - 1)).isCloseTo(0.01, withinPercentage(8));
        assertThat(rootMeanSquare(readings, reading -> reading.vVolts() / volts - 1))
                .isCloseTo(0.002, withinPercentage(8));
        assertThat(steps(noisy, 3)).isEqualTo(steps(noisy, 3)).isNotEqualTo(steps(noisy.withSeed(2), 3));
    }

    private static double rootMeanSquare(List<Reading.Power> readings, ToDoubleFunction<Reading.Power> error) {
        return Math.sqrt(
                readings.stream().mapToDouble(error).map(e -> e * e).average().orElseThrow());
    }

    @Test
    void unmeteredLoadsDrawPowerButNeverReport() {
        PlantStep metered = steps(PlantSettings.PERFECT, 1).get(0);

        PlantStep half = steps(PlantSettings.PERFECT.with(new Metering(0, 0, 0.5, true)), 1)
                .get(0);

        assertThat(half.result()).isEqualTo(metered.result());
        assertThat(half.deliveries())
                .hasSize(metered.deliveries().size()
                        - Math.round(STREET.network().loads().size() / 2f));
    }

    @Test
    void theSourceDriftsToBothEndsOfItsRange() {
        var circuit = new Circuit(STREET, PlantSettings.PERFECT.with(new Physics(0, 0, 0.005)));

        DoubleSummaryStatistics scale = IntStream.range(0, 48)
                .mapToDouble(i -> circuit.trueConditions(new Recording.Interval(start(i), Conditions.stated(STREET)))
                        .sourceScale())
                .summaryStatistics();

        assertThat(scale.getMin()).isBetween(0.995, 0.9951);
        assertThat(scale.getMax()).isBetween(1.0049, 1.005);
    }

    @Test
    void anImpedanceErrorGivesTheFlowOfTheLongerLine() {
        Feeder model = Feeder.of("two", Feeders.twoBuses(new Complex(2, 3), 0, 500, 2000, 500), List.of());
        Feeder longer = model.withNetwork(Feeders.twoBuses(new Complex(2.2, 3.3), 0, 500, 2000, 500));
        var plant = new Plant(model, PlantSettings.PERFECT.with(new Physics(0.1, 0, 0)));

        IntervalResult result = plant.run(new Recording.Interval(NOON, Conditions.stated(model)))
                .result();

        assertThat(result.state().vMinPu())
                .isCloseTo(
                        new PowerFlow(longer).solve(Conditions.stated(longer)).vMinPu(), within(1e-9));
    }

    @Test
    void anIntervalWithNoSolutionIsAViolationAndTheNextRecovers() {
        Feeder feeder = Feeder.of("two", Feeders.twoBuses(new Complex(2, 3), 0, 500, 100, 0), List.of());
        var plant = new Plant(feeder, PlantSettings.PERFECT);

        PlantStep collapsed = plant.run(new Recording.Interval(
                NOON, Conditions.builder(feeder).load(0, 1e6).build()));
        PlantStep next = plant.run(new Recording.Interval(start(1), Conditions.stated(feeder)));

        assertThat(collapsed.result().state()).isNull();
        assertThat(collapsed.result().violated()).isTrue();
        assertThat(reading(collapsed, "end").vVolts()).isNull();
        assertThat(next.result().violated()).isFalse();
    }
}
