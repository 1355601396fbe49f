package org.feedertwin.service.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.TwoHomes.FEEDER;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.testing.Feeders;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.Simulations;
import org.feedertwin.testing.TwoHomes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulatorTest {
    @TempDir
    Path folder;

    @Test
    void aDayThroughTheEmbeddedBrokerIsTheSameAsItsReplay() {
        Feeder street = Feeders.street(3, 12, 0);
        Recording day = Simulations.clearDays(street, 48, 1);
        try (var broker = EmbeddedBroker.onLoopback(0);
                var node = RunningNode.on(broker.access(), folder)
                        .serving(FeederCatalog.of(RunningNode.EVENT_CLOCK, street))
                        .start()) {
            List<IntervalResult> live = Simulations.play(street, day, broker.access());

            assertThat(live).isEqualTo(Simulations.replay(street, day)).anyMatch(result -> result.curtailedKw() > 1);
            assertThat(node.unread()).isZero();
        }
    }

    @Test
    void whatMosquittoHasRetainedFromAnEarlierRunIsNotObeyed() throws IOException {
        try (var broker = new Mosquitto(folder).start()) {
            for (double peak : new double[] {0.3, 1}) {
                Recording morning = Simulations.clearDays(FEEDER, peak < 1 ? 24 : 26, peak);
                try (var node =
                        RunningNode.on(broker, folder.resolve("data" + peak)).ready()) {
                    assertThat(Simulations.play(FEEDER, morning, MqttSettings.anonymous(broker.url())))
                            .isEqualTo(Simulations.replay(FEEDER, morning));
                    assertThat(node.unread()).isZero();
                }
            }
        }
    }

    @Test
    void aRepeatedRecordingGoesOnAtTheSameTimeOfDay() {
        Recording twoIntervals = Simulations.clearDays(FEEDER, 2, 1);
        try (Playlist playlist = Playlist.recorded(twoIntervals, TwoHomes.start(-23), true, 4)) {
            assertThat(starts(playlist))
                    .containsExactly(TwoHomes.start(-23), TwoHomes.start(24), TwoHomes.start(25), TwoHomes.start(72));
        }
    }

    @Test
    void inThePresentItBeginsWithTheIntervalThatEndedLast() {
        Instant now = Instant.parse("2031-06-01T23:40:00Z");
        try (Playlist playlist = Playlist.present(Simulations.clearDays(FEEDER, 48, 1), TwoHomes.INTERVAL, now, 3)) {
            assertThat(starts(playlist))
                    .map(Instant::toString)
                    .containsExactly("2031-06-01T23:00:00Z", "2031-06-01T23:30:00Z", "2031-06-02T00:00:00Z");
        }
    }

    private static List<Instant> starts(Playlist playlist) {
        return Stream.generate(playlist::next)
                .takeWhile(Optional::isPresent)
                .map(next -> next.orElseThrow().start())
                .toList();
    }
}
