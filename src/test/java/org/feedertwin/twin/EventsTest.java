package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.function.BiFunction;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.Feeders;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What does not wait for the end of its interval. */
class EventsTest {

    private final Loop loop = new Loop(Street.FEEDER).run(Street.steady(0, 6, 0.9));

    private static Instant minute(int minute) {
        return Street.start(6).plusSeconds(60L * minute);
    }

    private Step report(int minute, double pu) {
        return loop.apply(new Event.Readings(
                minute(minute + 1),
                List.of(new Reading.Power(
                        "home8", minute(minute), 1.0, 1, 0.2, pu * Feeders.LV_VOLTS, List.of(), null))));
    }

    private static double limitsKw(Outcome outcome) {
        return outcome.commands().stream().mapToDouble(Command::pLimitKw).sum();
    }

    @Test
    void aVoltagePastItsLimitBringsCommandsThatHoldItAtOnce() {
        Outcome before = loop.last();
        Conditions raised =
                Street.conditions(Street.FEEDER, 0.9).sourceScale(1.024).build();
        var plant = new Plant(Street.FEEDER, PlantSettings.PERFECT);
        before.commands().forEach(plant::accept);
        double pu = plant.run(new Recording.Interval(Street.start(6), raised))
                .result()
                .state()
                .vMaxPu();

        Outcome after = report(5, pu).outcomes().get(0);

        var again = new Plant(Street.FEEDER, PlantSettings.PERFECT);
        after.commands().forEach(again::accept);
        assertThat(pu).isGreaterThan(1.064);
        assertThat(again.run(new Recording.Interval(Street.start(6), raised))
                        .result()
                        .violated())
                .isFalse();
        assertThat(after.decision().sequence()).isEqualTo(before.decision().sequence() + 1);
        assertThat(after.decision().validFrom()).isEqualTo(before.decision().validFrom());
        assertThat(limitsKw(after)).isLessThan(limitsKw(before));
        assertThat(loop.alarms(Alarm.Kind.LIMITS_VIOLATED))
                .extracting(Alarm::subject)
                .containsExactly("load.home8");
    }

    @Test
    void aVoltageWithinItsLimitsWaitsAndOneMinuteBringsOneDecision() {
        assertThat(report(3, 1.058).outcomes()).isEmpty();
        assertThat(report(4, 1.07).outcomes()).hasSize(1);

        Step sameMinute = loop.apply(new Event.Readings(
                minute(5),
                List.of(new Reading.Power("home5", minute(4), 1.0, 1, 0.2, 1.07 * Feeders.LV_VOLTS, List.of(), null))));

        assertThat(sameMinute.outcomes()).isEmpty();
        assertThat(report(5, 1.07).outcomes()).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource(TwinSettings.Clock.class)
    void aSwitchThatMovesIsDecidedOnAtOnceAndOnlyOnce(TwinSettings.Clock clock) {
        Loop switched = new Loop(
                        new Twin(Street.FEEDER, TwinSettings.DEFAULT.withClock(clock)),
                        new Plant(Street.FEEDER, PlantSettings.PERFECT))
                .run(Street.steady(0, 6, 0.9));
        BiFunction<Integer, Boolean, Step> tell = (at, closed) -> switched.apply(
                new Event.Readings(minute(at), List.of(new Reading.Switch("b2-b3", minute(at), closed))));

        assertThat(tell.apply(2, true).outcomes()).as("as it was").isEmpty();
        assertThat(tell.apply(4, false).outcomes()).hasSize(1);
        assertThat(switched.alarms(Alarm.Kind.ISOLATED_BUSES))
                .extracting(Alarm::subject)
                .containsExactly("b3");
        assertThat(tell.apply(5, false).outcomes()).isEmpty();
        assertThat(tell.apply(6, true).outcomes()).hasSize(1);
    }
}
