package org.feedertwin.service.http.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.testing.Outcomes;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.junit.jupiter.api.Test;

class FeederLogTest {
    private static final Instant MIDNIGHT = Instant.parse("2025-06-01T00:00:00Z");

    private final FeederLog log = new FeederLog(Outcomes.view("spur"));

    private void decide(int intervals) {
        IntStream.rangeClosed(1, intervals)
                .forEach(i -> log.decided(DecisionRecord.of(Outcomes.at(i, MIDNIGHT.plusSeconds(1800L * i)))));
    }

    @Test
    void readingsReplaceTheForecastAndOnlyTheyCountTowardsToday() {
        decide(2);

        Live.Detail detail = log.live(null, List.of()).detail();

        assertThat(detail.history()).extracting(DayPoint::deliveredKw).containsExactly(6.0, 6.0, 7.0);
        assertThat(detail.history()).extracting(DayPoint::svcKvar).containsExactly(-2.0, -2.0, -3.0);
        assertThat(detail.history().get(1).voltage().uncontrolledMaxPu()).isEqualTo(1.12);
        assertThat(detail.today()).isEqualTo(new Live.Energy(10, 4, null));
        assertThat(detail.plan().devices().get(0).compliance()).isEqualTo("disobedient");
        assertThat(detail.plan().points()).containsExactly(new ExpectedState.Point(1, "a", 1.09, 1.12, 0.9, 1.1));
    }

    @Test
    void keepsOneDayAndStartsTodayAtMidnight() {
        decide(10 * 48 + 3);

        Live.Detail detail = log.live(null, List.of()).detail();

        assertThat(detail.history()).hasSize(51);
        assertThat(detail.today()).isEqualTo(new Live.Energy(15, 6, null));
    }

    @Test
    void sendsTheDetailOnlyWhenThereIsNews() {
        decide(1);
        Live first = log.live(null, List.of());

        assertThat(log.live(first.version(), List.of()).detail()).isNull();
        decide(2);
        assertThat(log.live(first.version(), List.of()).detail()).isNotNull();
        assertThat(log.live(null, List.of()).diagramVersion()).isEqualTo(first.diagramVersion());
        log.changed(Outcomes.FEEDER.withDevices(List.of()));
        assertThat(log.live(null, List.of()).diagramVersion()).isNotEqualTo(first.diagramVersion());
    }

    @Test
    void aCountThatBeganAfterMidnightSaysSo() {
        log.decided(DecisionRecord.of(Outcomes.at(1, MIDNIGHT.plusSeconds(7200))));

        assertThat(log.live(null, List.of()).detail().today())
                .isEqualTo(new Live.Energy(5, 2, MIDNIGHT.getEpochSecond() + 5400));
    }

    @Test
    void anAbandonedDecisionShowsItsCommandsAndNoForecast() {
        decide(1);
        Outcome sound = Outcomes.at(2, MIDNIGHT.plusSeconds(3600));
        var abandoned = new Decision(
                2,
                sound.decision().validFrom(),
                sound.decision().validUntil(),
                Mode.ACTIVE,
                Decision.Status.FALLBACK,
                null,
                null,
                null,
                null,
                0,
                List.of());

        log.decided(DecisionRecord.of(new Outcome(abandoned, sound.commands(), sound.outlook(), null)));

        Live.Detail detail = log.live(null, List.of()).detail();
        assertThat(detail.history())
                .extracting(DayPoint::start)
                .hasSize(2)
                .doesNotContain(MIDNIGHT.getEpochSecond() + 3600);
        assertThat(detail.plan().devices().get(0).limitKw()).isEqualTo(7);
        assertThat(detail.plan().devices().get(0).availableKw()).isNull();
    }
}
