package org.feedertwin.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Recording;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bundled feeders are worth simulating: they overvolt when left alone, and their devices can prevent it. */
class BundledWeeksTest {

    private static ReplayResult firstDay(String name, Policy... policies) {
        LoadedFeeder loaded = FeederLoader.load(name);
        Recording week = Recordings.own(loaded);
        return new Replay(
                        loaded.feeder(),
                        () -> week.intervals().limit(48),
                        ReplaySettings.DEFAULT.withPolicies(List.of(policies)))
                .run();
    }

    @ParameterizedTest
    @ValueSource(strings = {"suburb", "ieee33", "ieee69"})
    void theFirstDayOvervoltsWhenLeftAloneAndCanBeControlled(String name) {
        ReplayResult result = firstDay(name, Policy.NONE, Policy.HINDSIGHT);

        assertThat(result.account(Policy.NONE).vMaxPu())
                .isGreaterThan(result.feeder().rules().voltage().general().maxPu() + 0.03);
        assertThat(result.account(Policy.NONE).violationIntervals()).isGreaterThan(10);
        assertThat(result.account(Policy.HINDSIGHT).violationIntervals()).isZero();
        assertThat(result.account(Policy.HINDSIGHT).curtailedPct()).isLessThan(10);
    }
}
