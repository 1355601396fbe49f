package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two instances of the jar on a real broker, one of which is killed. */
class TakeoverIT {
    private static final String TOKEN = "operators-token-of-the-test";
    private static final List<String> IDS = FeederCatalog.idsOfCopies("ieee33", 10);

    private final LoadedFeeder loaded = FeederLoader.load("ieee33");
    private final List<List<Reading>> readings = Metering.readings(
            loaded.feeder(), Recordings.own(loaded).intervals().skip(23).limit(3));
    private final KafkaSettings settings = TestBroker.shared().fleet(2);

    @TempDir
    Path folder;

    private JarProcess instance() {
        return JarProcess.start(
                folder,
                Map.of(
                        "FEEDERTWIN_TOKEN",
                        TOKEN,
                        "FEEDERTWIN_KAFKA_NAMESPACE",
                        settings.topics().namespace(),
                        "FEEDERTWIN_KAFKA_PARTITIONS",
                        "2"),
                "serve",
                "ieee33",
                "--copies",
                IDS.size(),
                "--kafka",
                settings.servers(),
                "--clock",
                "event",
                "--quiet",
                8,
                "--http-port",
                0);
    }

    private static int ownFeeders(JarProcess instance) {
        String detail = instance.json("/q/health/live").findPath("detail").asText();
        return Integer.parseInt(detail.replaceAll("\\D", ""));
    }

    @Test
    void theOtherTakesOverInMidInterval() {
        takeOver(readings.get(1).size() / 2, Duration.ZERO);
    }

    /** These kill it at other moments: in an open transaction, in a solve, and between a solve and its commit. */
    @Tag("long")
    @RepeatedTest(5)
    void itTakesLessThanThirtySeconds(RepetitionInfo repetition) {
        Duration pause = Duration.ofMillis(15L << (repetition.getCurrentRepetition() - 1));

        assertThat(takeOver(readings.get(1).size(), pause)).isLessThan(Duration.ofSeconds(30));
    }

    /** Kills an instance after so many of the second interval's readings, and times the last of its decisions. */
    private Duration takeOver(int sent, Duration pause) {
        try (var victim = instance();
                var survivor = instance()) {
            survivor.awaitReady();
            victim.awaitReady()
                    .await(() -> ownFeeders(victim) > 0
                            && ownFeeders(survivor) > 0
                            && ownFeeders(victim) + ownFeeders(survivor) == IDS.size());
            try (var wire = new Wire(settings)) {
                IDS.forEach(id -> wire.send(id, readings.get(0)));
                IDS.forEach(id -> wire.decisions(id, 1));
                assertThat(survivor.json("/api/v1/feeders").findValuesAsText("id"))
                        .isEqualTo(IDS);
                IDS.forEach(id -> assertThat(victim.json("/api/v1/feeders/" + id + "/decisions"))
                        .hasSize(1));

                List<Reading> second = readings.get(1);
                IDS.forEach(id -> wire.send(id, second.subList(0, sent)));
                LockSupport.parkNanos(pause.toNanos());
                victim.kill();
                Instant killed = Instant.now();
                IDS.forEach(id -> wire.send(id, second.subList(sent, second.size())));
                IDS.forEach(id -> wire.decisions(id, 2));
                Duration taken = Duration.between(killed, Instant.now());
                System.out.printf("Every feeder had its decision %.1f s after the kill%n", taken.toMillis() / 1e3);

                IDS.forEach(id -> wire.send(id, readings.get(2)));
                List<Command> expected = Metering.commands(loaded.feeder(), readings);
                for (String id : IDS) {
                    assertThat(wire.decisions(id, 3))
                            .extracting(Decision::sequence)
                            .containsExactly(1L, 2L, 3L);
                    wire.requireCommands(id, expected);
                }
                return taken;
            }
        }
    }

    @Test
    @Tag("long")
    void actsReachAFeederFromEitherInstanceAndOutliveBoth() {
        try (var first = instance();
                var second = instance()) {
            first.awaitReady();
            second.awaitReady()
                    .await(() -> ownFeeders(first) > 0
                            && ownFeeders(second) > 0
                            && ownFeeders(first) + ownFeeders(second) == IDS.size());
            for (String id : IDS) {
                first.await(() -> setMode(first, id, TOKEN).statusCode() == 200);
                assertThat(setMode(second, id, "wrong").statusCode()).isEqualTo(401);
            }
            first.terminate();
            second.terminate();
        }
        try (var later = instance().awaitReady()) {
            later.await(() -> ownFeeders(later) == IDS.size());
            for (String id : IDS) {
                assertThat(later.json("/api/v1/feeders/" + id).get("mode").asText())
                        .isEqualTo("shadow");
                assertThat(later.json("/api/v1/feeders/" + id + "/acts")).hasSize(1);
            }
        }
    }

    private static HttpResponse<String> setMode(JarProcess instance, String id, String token) {
        return instance.send(
                "PUT",
                "/api/v1/feeders/" + id + "/mode",
                "{\"mode\": \"shadow\"}",
                "Authorization",
                "Bearer " + token,
                "Content-Type",
                "application/json");
    }
}
