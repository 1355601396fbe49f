package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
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
    private static final String API = "/api/v1/feeders/";
    private static final List<String> ALL = FeederCatalog.idsOfCopies("ieee33", 12);

    /** Operators act on one feeder of each partition, which has no readings. */
    private static final List<String> OPERATED = IntStream.range(0, 2)
            .mapToObj(partition -> ALL.stream()
                    .filter(id -> Topics.partitionOf(id, 2) == partition)
                    .findFirst()
                    .orElseThrow())
            .toList();

    private static final List<String> METERED =
            ALL.stream().filter(id -> !OPERATED.contains(id)).toList();

    private final LoadedFeeder loaded = FeederLoader.load("ieee33");
    private final List<List<Reading>> readings = Metering.readings(
            loaded.feeder(), Recordings.own(loaded).intervals().skip(23).limit(3));
    private final KafkaSettings settings = TestBroker.shared().fleet(2);

    @TempDir
    Path folder;

    private JarProcess instance(Duration quiet) {
        var environment = Map.of(
                "FEEDERTWIN_TOKEN",
                TOKEN,
                "FEEDERTWIN_KAFKA",
                settings.servers(),
                "FEEDERTWIN_KAFKA_NAMESPACE",
                settings.topics().namespace(),
                "FEEDERTWIN_KAFKA_PARTITIONS",
                "2",
                "FEEDERTWIN_CLOCK",
                "event",
                "FEEDERTWIN_QUIET",
                String.valueOf(quiet.toSeconds()));
        return JarProcess.start(folder, environment, "serve", "ieee33", "--copies", ALL.size(), "--http-port", 0);
    }

    private static int ownFeeders(JarProcess instance) {
        String detail = instance.json("/q/health/live").findPath("detail").asText();
        return Integer.parseInt(detail.replaceAll("\\D", ""));
    }

    @Test
    void theOtherTakesOverInMidInterval() {
        takeOver(readings.get(1).size() / 2, Duration.ZERO, Street.EVENT_CLOCK.quiet());
    }

    /** The deadline passes while no instance runs the feeder, and the rest of its readings wait in Kafka. */
    @Test
    @Tag("long")
    void noDeadlineOvertakesTheReadingsThatWaited() {
        takeOver(readings.get(1).size() / 2, Duration.ZERO, Duration.ofSeconds(9));
    }

    /** These kill it at other moments: in an open transaction, in a solve, and between a solve and its commit. */
    @Tag("long")
    @RepeatedTest(5)
    void theMomentOfTheKillChangesNothing(RepetitionInfo repetition) {
        Duration pause = Duration.ofMillis(15L << (repetition.getCurrentRepetition() - 1));
        takeOver(readings.get(1).size(), pause, Street.EVENT_CLOCK.quiet());
    }

    /** Kills an instance after so many of the second interval's readings, and prints the time to the last decision. */
    private void takeOver(int sent, Duration pause, Duration quiet) {
        try (var victim = instance(quiet);
                var survivor = instance(quiet)) {
            survivor.awaitReady();
            victim.awaitReady()
                    .await(() -> ownFeeders(victim) > 0
                            && ownFeeders(survivor) > 0
                            && ownFeeders(victim) + ownFeeders(survivor) == ALL.size());
            try (var wire = new Wire(settings)) {
                METERED.forEach(id -> wire.send(id, readings.get(0)));
                METERED.forEach(id -> wire.decisions(id, 1));
                operate(survivor, victim);

                List<Reading> second = readings.get(1);
                METERED.forEach(id -> wire.send(id, second.subList(0, sent)));
                LockSupport.parkNanos(pause.toNanos());
                Instant killed = Instant.now();
                victim.kill();
                METERED.forEach(id -> wire.send(id, second.subList(sent, second.size())));
                METERED.forEach(id -> wire.decisions(id, 2));
                System.out.printf(
                        "Every feeder had its decision %.1f s after the kill%n",
                        Duration.between(killed, Instant.now()).toMillis() / 1e3);

                METERED.forEach(id -> wire.send(id, readings.get(2)));
                List<Command> expected = Metering.commands(loaded.feeder(), readings);
                for (String id : METERED) {
                    assertThat(wire.decisions(id, 3))
                            .extracting(Decision::sequence)
                            .containsExactly(1L, 2L, 3L);
                    wire.requireCommands(id, expected);
                }
            }
            for (String id : OPERATED) {
                survivor.await(
                        () -> survivor.json(API + id).path("mode").asText().equals("shadow"));
                assertThat(survivor.json(API + id + "/acts")).isNotEmpty();
            }
            assertThat(survivor.terminate()).as(survivor.err()).isEqualTo(143);
        }
    }

    /** Through one instance, acts on its own feeder and on the other's; through the other, reads them all. */
    private static void operate(JarProcess one, JarProcess other) {
        for (String id : OPERATED) {
            assertThat(setMode(one, id, "wrong").statusCode()).isEqualTo(401);
            one.await(() -> setMode(one, id, TOKEN).statusCode() == 200);
            other.await(() -> other.json(API + id).path("mode").asText().equals("shadow"));
        }
        other.await(() -> other.json("/api/v1/feeders").size() == ALL.size());
        METERED.forEach(id -> other.await(() ->
                other.json(API + id + "/decisions").path(0).path("sequence").asLong() == 1));
        assertThat(other.get(API + "unknown").statusCode()).isEqualTo(404);
    }

    private static HttpResponse<String> setMode(JarProcess instance, String id, String token) {
        return instance.send(
                "PUT",
                API + id + "/mode",
                "{\"mode\": \"shadow\"}",
                "Authorization",
                "Bearer " + token,
                "Content-Type",
                "application/json");
    }
}
