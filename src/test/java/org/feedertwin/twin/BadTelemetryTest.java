package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.feedertwin.network.Recording;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No reading makes things worse, and nothing that is learnt from one lasts. */
class BadTelemetryTest {
    private static final int DAY = 48;
    private static final Trial.Setting SUBURB = Trial.SUBURB.setting();

    private static Reading.Power changed(Reading.Power power, double kw, double voltsTimes) {
        return new Reading.Power(
                power.device(),
                power.start(),
                power.minutes(),
                kw,
                power.qKvar(),
                power.vVolts() * voltsTimes,
                List.of(),
                null);
    }

    private static List<Recording.Interval> days(int from, int to) {
        return SUBURB.intervals().subList(from * DAY, to * DAY);
    }

    private static double wasteKw(Loop loop, int fromDay) {
        return loop.results.stream()
                .skip((long) fromDay * DAY)
                .mapToDouble(result -> result.curtailedKw() + result.state().lossKw())
                .sum();
    }

    @Test
    void aHomeThatSendsWattsAsKilowattsIsOutvoted() {
        String home = SUBURB.feeder().network().loads().get(40).name();
        Loop loop = new Loop(SUBURB.feeder()).run(SUBURB.intervals().subList(12, 20));

        loop.run(
                SUBURB.intervals().subList(20, 21),
                Street.eachPower(power -> power.device().equals(home) ? changed(power, 60, 1) : power));

        assertThat(loop.alarms(Alarm.Kind.MODEL_MISMATCH))
                .extracting(Alarm::subject)
                .containsExactly("load." + home);
        assertThat(loop.run(SUBURB.intervals().subList(21, 26)).violations()).isZero();
    }

    @ParameterizedTest
    @Tag("long")
    @ValueSource(strings = {"one meter", "low voltages"})
    void aSpoiltDayRaisesAnAlarmPassesNoLimitAndIsForgotten(String fault) {
        String only = SUBURB.feeder().network().loads().get(0).name();
        UnaryOperator<List<Reading>> wire = fault.equals("one meter")
                ? readings -> readings.stream()
                        .filter(reading -> reading.device().equals(only))
                        .toList()
                : Street.eachPower(power -> changed(power, power.pKw(), 0.97));
        Loop clean = new Loop(SUBURB.feeder()).run(days(0, 6));
        Loop spoilt = new Loop(SUBURB.feeder()).run(days(0, 1));
        int before = spoilt.outcomes.size();

        spoilt.run(days(1, 2), wire);
        List<Outcome> meanwhile = List.copyOf(spoilt.outcomes.subList(before, spoilt.outcomes.size()));
        spoilt.run(days(2, 6));

        System.out.println(fault + ": " + spoilt.violations()
                + " violations; waste from the second day after, over the clean run's: "
                + wasteKw(spoilt, 3) / wasteKw(clean, 3));
        assertThat(meanwhile).allMatch(outcome -> !outcome.decision().alarms().isEmpty());
        assertThat(spoilt.violations()).isEqualTo(clean.violations());
        assertThat(wasteKw(spoilt, 3)).isLessThan(1.1 * wasteKw(clean, 3));
    }

    @Test
    void anyOneMeterMaySendAnyValue() {
        for (int seed = 1; seed <= 30; seed++) {
            Random random = new Random(seed);
            String meter = (random.nextBoolean() ? "home" : "pv") + random.nextInt(Street.HOMES);
            double kw = (random.nextInt(4) == 0 ? -1 : 1) * Math.pow(10, 3 * random.nextDouble() - 1);
            double volts = random.nextBoolean() ? 1 : 0.9 + 0.2 * random.nextDouble();
            Loop loop = new Loop(Street.FEEDER).run(Street.steady(0, 4, 0.9));

            loop.run(
                    Street.steady(4, 6, 0.9),
                    Street.eachPower(power -> power.device().equals(meter) ? changed(power, kw, volts) : power));

            assertThat(loop.run(Street.steady(6, 8, 0.9)).violations())
                    .as("%s sends %s kW and %s of its voltage", meter, kw, volts)
                    .isZero();
        }
    }
}
