package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.twin.Street.FEEDER;
import static org.feedertwin.twin.Street.start;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Reading;
import org.feedertwin.twin.message.Refusal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** When the twin decides, and what it makes of untidy readings. */
class IntakeTest {
    private final Loop loop = new Loop(FEEDER).run(Street.steady(0, 2, 0.9));
    private final List<Reading> readings = loop.meter(Street.interval(2, 0.9));
    private final Instant end = start(3);

    private Step step(TwinState state, List<Reading> batch) {
        return loop.twin.step(state, new Event.Readings(end, batch));
    }

    private List<Command> tidyCommands() {
        return step(loop.state, readings).outcomes().get(0).commands();
    }

    @Test
    void decidesAsSoonAsTheLastReadingIsIn() {
        Step waiting = step(loop.state, readings.subList(1, readings.size()));
        Step complete = step(waiting.state(), readings.subList(0, 1));

        assertThat(waiting.outcomes()).isEmpty();
        assertThat(complete.outcomes()).hasSize(1);
        assertThat(complete.outcomes().get(0).decision().validFrom()).isEqualTo(end);
    }

    @Test
    void decidesWithoutAMissingReadingWhenTheGraceTimeEnds() {
        TwinState waiting =
                step(loop.state, readings.subList(1, readings.size())).state();
        Instant graceEnd = end.plusSeconds(60);

        assertThat(loop.twin.nextTick(waiting)).contains(graceEnd);
        assertThat(loop.twin
                        .step(waiting, new Event.Tick(graceEnd.minusSeconds(1)))
                        .outcomes())
                .isEmpty();
        assertThat(loop.twin.step(waiting, new Event.Tick(graceEnd)).outcomes())
                .singleElement()
                .satisfies(outcome -> assertThat(outcome.decision().status()).isEqualTo(Decision.Status.OPTIMAL));
    }

    @Test
    void stopsWaitingForAMeterThatNeverReports() {
        loop.apply(new Event.Readings(end, readings));
        loop.run(Street.steady(3, 9, 0.9), Street.without("home0"));
        List<Reading> next = Street.without("home0").apply(loop.meter(Street.interval(9, 0.9)));

        assertThat(loop.apply(new Event.Readings(start(10), next)).outcomes()).hasSize(1);
    }

    @Test
    void repeatsAndAnyOrderGiveTheSameCommands() {
        List<Reading> untidy = new ArrayList<>(readings);
        untidy.addAll(readings);
        Collections.shuffle(untidy, new Random(1));
        List<Command> expected = tidyCommands();
        int before = loop.outcomes.size();

        untidy.forEach(reading -> loop.apply(new Event.Readings(end, List.of(reading))));

        assertThat(loop.outcomes).hasSize(before + 1);
        assertThat(loop.last().commands()).isEqualTo(expected);
    }

    @Test
    void aLateReadingChangesNothing() {
        Reading late = Reading.Power.of("home3", start(1), 7);

        Step step = step(loop.state, List.of(late));

        assertThat(step.receipt().late()).containsExactly(late);
        assertThat(step.state()).isEqualTo(loop.state);
    }

    @Test
    void finerReadingsAreAveragedByTheirLength() {
        List<Reading> batch = new ArrayList<>(Street.without("home4").apply(readings));
        batch.add(new Reading.Power("home4", start(2).plusSeconds(300), 25.0, 0.6, null, null, List.of(), null));
        Step waiting = step(loop.state, batch);

        Step complete = step(
                waiting.state(), List.of(new Reading.Power("HOME4", start(2), 5.0, 3.6, null, null, List.of(), null)));

        assertThat(waiting.outcomes()).isEmpty();
        Review review = Objects.requireNonNull(complete.outcomes().get(0).review());
        assertThat(review.loads().get(4).pKw()).isCloseTo((25 * 0.6 + 5 * 3.6) / 30, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({
        "home1, 2, NaN, NOT_FINITE, p_kw is NaN",
        "pv1, 2, -Infinity, NOT_FINITE, p_kw is -Infinity",
        "pv1, 2, 80, IMPOSSIBLE_VALUE, p_kw is 80",
        "pv1, 2, -5, IMPOSSIBLE_VALUE, p_kw is -5",
        "home1, 2, 1e6, IMPOSSIBLE_VALUE, load.home1",
        "home1, 20000, 1, FUTURE_TIME, in the future",
        "home1, -48, 1, TOO_OLD, too long ago",
        "home99, 2, 1, UNKNOWN_DEVICE, home99"
    })
    void refusesWithAReasonAndIsNoneTheWorse(
            String device, int interval, double kw, Refusal.Reason reason, String words) {
        Step step = step(loop.state, List.of(Reading.Power.of(device, start(interval), kw)));

        assertThat(step.receipt().refused()).singleElement().satisfies(refusal -> {
            assertThat(refusal.reason()).isEqualTo(reason);
            assertThat(refusal.message()).contains(words);
        });
        assertThat(step.state()).isEqualTo(loop.state);
    }

    @Test
    void underTheEventClockOneMeterWithAWrongClockDoesNotMoveTheFeedersTime() {
        Twin twin = new Twin(FEEDER, TwinSettings.DEFAULT.withClock(TwinSettings.Clock.EVENT));
        Instant now = end.plus(Duration.ofDays(400));
        TwinState state = twin.step(
                        loop.state, new Event.Readings(now, List.of(Reading.Power.of("home1", start(40), 1))))
                .state();
        state = twin.step(state, new Event.Tick(now.plusSeconds(600))).state();

        Step step = twin.step(state, new Event.Readings(now.plusSeconds(601), readings));

        assertThat(step.outcomes())
                .singleElement()
                .extracting(Outcome::commands)
                .isEqualTo(tidyCommands());
    }
}
