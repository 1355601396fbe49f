package org.feedertwin.service.http.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.testing.Outcomes;
import org.junit.jupiter.api.Test;

class FeederLogTest {
    private static final Instant MIDNIGHT = Instant.parse("2025-06-01T00:00:00Z");

    private final FeederLog log = new FeederLog(Outcomes.view("spur"));

    private void decide(int intervals) {
        IntStream.rangeClosed(1, intervals).forEach(i -> log.decided(Outcomes.at(i, MIDNIGHT.plusSeconds(1800L * i))));
    }

    @Test
    void readingsReplaceTheForecastAndOnlyTheyCountTowardsToday() {
        decide(2);

        Live.Detail detail = log.live(null).detail();

        assertThat(detail.history()).extracting(Sample::deliveredKw).containsExactly(6.0, 6.0, 7.0);
        assertThat(detail.history()).extracting(Sample::svcKvar).containsExactly(-2.0, -2.0, -3.0);
        assertThat(detail.history().get(1).voltage().uncontrolledMaxPu()).isEqualTo(1.12);
        assertThat(detail.today()).isEqualTo(new Live.Energy(10, 4));
        assertThat(detail.plan().devices().get(0).compliance()).isEqualTo("disobedient");
        assertThat(detail.plan().points()).containsExactly(new Plan.Point(1, "a", 1.09, 1.12, 0.9, 1.1));
    }

    @Test
    void keepsOneDayAndStartsTodayAtMidnight() {
        decide(10 * 48 + 3);

        Live.Detail detail = log.live(null).detail();

        assertThat(detail.history()).hasSize(51);
        assertThat(detail.today()).isEqualTo(new Live.Energy(15, 6));
    }

    @Test
    void sendsTheDetailOnlyWhenThereIsNews() {
        decide(1);
        Live first = log.live(null);

        assertThat(log.live(first.version()).detail()).isNull();
        decide(2);
        assertThat(log.live(first.version()).detail()).isNotNull();
        assertThat(log.live(null).diagramVersion()).isEqualTo(first.diagramVersion());
        log.changed(Outcomes.FEEDER.withDevices(List.of()));
        assertThat(log.live(null).diagramVersion()).isNotEqualTo(first.diagramVersion());
    }
}
