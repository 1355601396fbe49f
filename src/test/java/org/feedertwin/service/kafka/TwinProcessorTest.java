package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.host.ActRequest;
import org.feedertwin.service.host.Solver;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TwinProcessorTest {
    private static final Duration LONG = Duration.ofMinutes(2);
    private static final String ID = Street.ID;
    private static final int NOON = 24;
    private static final FeederCatalog CATALOG = FeederCatalog.of(Street.EVENT_CLOCK, Street.FEEDER);
    private static final Instant NOW = Street.start(100);

    private final CompletableFuture<Void> released = new CompletableFuture<>();

    @AfterEach
    void releaseSolves() {
        released.complete(null);
    }

    private Solver heldBack(Duration deadline) {
        return new Solver(deadline, (twin, state, event) -> {
            if (twin.feeder().id().equals(ID)) {
                released.join();
            }
            return twin.step(state, event);
        });
    }

    private static Bench restored(Map<String, byte[]> stored) {
        var bench = new Bench(CATALOG, NOW, new Solver(LONG), stored);
        bench.pass(TwinProcessor.BEAT);
        return bench;
    }

    @Test
    void aBacklogGivesTheCommandsOfAPlainTwin() {
        try (var bench = new Bench(CATALOG, NOW)) {
            IntStream.range(NOON, NOON + 6).forEach(k -> bench.send(ID, Street.readings(k)));
            bench.settle();

            assertThat(bench.commands()).isNotEmpty().isEqualTo(Street.commands(NOON, 6));
            assertThat(bench.feeder(ID).history.decisions(100))
                    .extracting(Decision::sequence)
                    .containsExactly(6L, 5L, 4L, 3L, 2L, 1L);
        }
    }

    @Test
    void theStateIsWrittenOnceADecisionAndTheJournalUsesItsKeysAgain() {
        try (var bench = new Bench(CATALOG, NOW)) {
            int meters = Street.readings(NOON).size();
            for (int k = NOON; k < NOON + 3; k++) {
                bench.send(ID, Street.readings(k));
                bench.settle();
                assertThat(bench.changelog()).hasSize(meters + 4).containsOnlyOnce("street/state/0");
            }
            assertThat(bench.stored().keySet())
                    .filteredOn(key -> key.contains("/message/"))
                    .hasSize(meters);
        }
    }

    @Test
    void aCrashAfterAnyRecordChangesNoCommandAndRepeatsNoCount() {
        List<Reading> readings = Stream.of(NOON, NOON + 1)
                .flatMap(k -> Street.readings(k).stream())
                .toList();
        List<Command> commands = new ArrayList<>();
        Map<String, byte[]> stored = Map.of();
        int accepted = 0;
        for (Reading reading : readings) {
            try (var bench = restored(stored)) {
                bench.send(ID, List.of(reading));
                stored = bench.stored();
                commands.addAll(bench.commands());
                accepted += bench.tally.accepted.get();
            }
        }
        try (var bench = restored(stored)) {
            commands.addAll(bench.commands());
            accepted += bench.tally.accepted.get();
        }
        assertThat(commands).isEqualTo(Street.commands(NOON, 2));
        assertThat(accepted).isEqualTo(readings.size());
    }

    @Test
    void badMessagesAreRejectedAndCountedAndStopNothing() {
        try (var bench = new Bench(CATALOG, NOW)) {
            String start = "\"start\": \"" + Street.start(NOON) + "\"";
            bench.send(ID, "{not json");
            bench.send(ID, (byte[]) null);
            bench.send(ID, "{\"device\": \"svc\", " + start + ", \"p_kw\": \"much\"}");
            bench.send(ID, "{" + start + ", \"p_kw\": 1}");
            bench.send(ID, "{\"feeder\": \"other\", \"device\": \"svc\", " + start + ", \"p_kw\": 0}");
            bench.send(ID, "[".repeat(100) + "]".repeat(100));
            bench.send(ID, " ".repeat(Payloads.MAX_BYTES + 1));
            bench.send(null, "{}");
            bench.send("lane", "{}");
            bench.send(" Street ", Street.readings(NOON));
            bench.settle();

            assertThat(bench.rejections())
                    .extracting(Rejection::reason)
                    .zipSatisfy(
                            List.of(
                                    "not JSON",
                                    "empty",
                                    "p_kw",
                                    "device",
                                    "speaks for",
                                    "deep",
                                    "bytes",
                                    "no key",
                                    "no feeder 'lane'"),
                            (reason, part) -> assertThat(reason).contains(part));
            assertThat(bench.tally.unread).hasValue(9);
            assertThat(bench.commands()).isEqualTo(Street.commands(NOON, 1));
        }
    }

    @Test
    void aFeederThatNeverReportsStillGetsADecisionEachInterval() {
        Instant begin = Street.start(NOON + 1).minusSeconds(20);
        try (var bench = new Bench(FeederCatalog.of(TwinSettings.DEFAULT, Street.FEEDER), begin)) {
            bench.pass(Duration.ofSeconds(10));
            assertThat(bench.decisions()).hasSize(1);

            bench.pass(Duration.ofSeconds(15).plus(TwinSettings.DEFAULT.grace()));

            assertThat(bench.decisions()).last().extracting(Decision::validFrom).isEqualTo(Street.start(NOON + 1));
            assertThat(bench.commands())
                    .hasSize(bench.decisions().size() * Street.FEEDER.devices().size());
        }
    }

    @Test
    void noDeadlineFiresWhileTheBrokerIsAwayOrJustAfterItsReturn() {
        try (var bench = new Bench(FeederCatalog.of(TwinSettings.DEFAULT, Street.FEEDER), NOW)) {
            bench.brokerAnswers.set(false);
            bench.pass(Duration.ofSeconds(30));
            bench.brokerAnswers.set(true);
            bench.pass(TickGate.SETTLE.minusSeconds(1));
            assertThat(bench.decisions()).isEmpty();

            bench.pass(Duration.ofSeconds(2));
            assertThat(bench.decisions()).hasSize(1);
        }
    }

    @Test
    void aSlowFeederDelaysNoOtherAndLosesNothing() {
        Feeder other = new Feeder(
                "other", Street.FEEDER.network(), Street.FEEDER.devices(), Street.FEEDER.rules(), Street.FEEDER.site());
        var catalog = FeederCatalog.of(Street.EVENT_CLOCK, Street.FEEDER, other);
        try (var bench = new Bench(catalog, NOW, heldBack(LONG), Map.of())) {
            bench.send(ID, Street.readings(NOON));
            bench.send(ID, Street.readings(NOON + 1));
            bench.send("other", Street.readings(NOON));
            bench.until(() -> bench.decisions().size() == 1);
            assertThat(bench.feeder(ID).history.decisions(100)).isEmpty();

            released.complete(null);
            bench.settle();
            assertThat(bench.feeder(ID).worker.view(null).state().sequence()).isEqualTo(2);
        }
    }

    @Test
    void aFloodBehindASolveIsBounded() {
        try (var bench = new Bench(CATALOG, NOW, heldBack(LONG), Map.of())) {
            bench.send(ID, Street.readings(NOON));
            String padded =
                    new String(TelemetryJson.write(Street.readings(NOON + 1).get(0)), StandardCharsets.UTF_8)
                            + " ".repeat(400_000);
            IntStream.range(0, 50).forEach(copy -> bench.send(ID, padded));

            assertThat(bench.rejections())
                    .isNotEmpty()
                    .allMatch(rejection -> rejection.reason().contains("too many"));
            assertThat(size(bench.stored())).isLessThan(18 << 20);

            released.complete(null);
            bench.settle();
            bench.send(ID, Street.readings(NOON + 1));
            bench.settle();
            assertThat(bench.commands()).isEqualTo(Street.commands(NOON, 2));
            assertThat(size(bench.stored())).isLessThan(1 << 20);
        }
    }

    private static int size(Map<String, byte[]> stored) {
        return stored.values().stream().mapToInt(value -> value.length).sum();
    }

    @Test
    void aSolvePastItsDeadlineGivesFallbacks() {
        try (var bench = new Bench(CATALOG, NOW, heldBack(Duration.ofMillis(50)), Map.of())) {
            bench.send(ID, Street.readings(NOON));
            bench.settle();

            assertThat(bench.decisions()).extracting(Decision::status).containsExactly(Decision.Status.FALLBACK);
        }
    }

    @Test
    void anActIsAnsweredRecordedAndRestored() {
        Map<String, byte[]> stored;
        try (var bench = new Bench(CATALOG, NOW)) {
            bench.send(ID, Street.readings(NOON));
            assertThat(bench.act(ID, new OperatorAct.SetMode(Mode.SHADOW)))
                    .isCompletedWithValueMatching(recorded -> recorded.sequence() == 2);
            stored = bench.stored();
        }
        try (var bench = restored(stored)) {
            bench.send(ID, Street.readings(NOON + 1));
            bench.settle();

            assertThat(bench.feeder(ID).history.acts(100))
                    .extracting(RecordedAct::act)
                    .containsExactly(new OperatorAct.SetMode(Mode.SHADOW));
            assertThat(bench.decisions()).extracting(Decision::mode).containsExactly(Mode.SHADOW);
            assertThat(bench.commands()).isEmpty();
        }
    }

    @Test
    void anActThatWasGivenUpIsNeverDone() {
        try (var bench = restored(Map.of())) {
            var request = new ActRequest(new OperatorAct.SetMode(Mode.SHADOW), "test", null);
            bench.feeder(ID).worker.request(request);
            request.abandon("too slow");
            bench.pass(TwinProcessor.BEAT);

            assertThatThrownBy(request.answer()::join).hasMessageContaining("the act was not done");
            assertThat(bench.feeder(ID).worker.view(null).state().mode()).isEqualTo(Mode.ACTIVE);
        }
    }

    @Test
    void aDamagedStateKeepsItsSequenceAndMode() {
        Map<String, byte[]> stored;
        try (var bench = new Bench(CATALOG, NOW)) {
            bench.send(ID, Street.readings(NOON));
            bench.act(ID, new OperatorAct.SetMode(Mode.FALLBACK));
            stored = bench.stored();
        }
        stored.put("street/state/0", new byte[] {1, 2, 3});
        try (var bench = restored(stored)) {
            bench.send(ID, Street.readings(NOON + 1));
            bench.settle();

            assertThat(bench.decisions()).extracting(Decision::sequence).containsExactly(3L);
            assertThat(bench.decisions()).extracting(Decision::mode).containsExactly(Mode.FALLBACK);
        }
    }

    @Test
    void aDamagedRecordOfTheHistoryOrTheJournalCostsNothingElse() {
        Map<String, byte[]> stored;
        try (var bench = new Bench(CATALOG, NOW)) {
            bench.send(ID, Street.readings(NOON));
            bench.settle();
            stored = bench.stored();
        }
        Stream.of("decision/1", "act/0", "message/0", "message/none")
                .forEach(key -> stored.put("street/" + key, new byte[] {1, 2, 3}));

        try (var bench = restored(stored)) {
            bench.send(ID, Street.readings(NOON + 1));
            bench.settle();

            assertThat(bench.commands()).isNotEmpty();
            assertThat(Street.commands(NOON, 2)).endsWith(bench.commands().toArray(Command[]::new));
        }
    }

    @Test
    void aRecordTooLargeToSendOnToItsOwnPartitionIsRefused() {
        int partitions = IntStream.range(2, 99)
                .filter(count -> Topics.partitionOf(Street.ID, count) != 0)
                .findFirst()
                .orElseThrow();
        try (var other = new Bench(
                FeederCatalog.of(Street.EVENT_CLOCK, Street.FEEDER),
                Street.start(100),
                new Solver(Duration.ofMinutes(2)),
                Map.of(),
                partitions)) {
            other.send(Street.ID, new byte[1_200_000]);

            assertThat(other.rejections())
                    .singleElement()
                    .satisfies(rejection -> assertThat(rejection.toString()).contains(Payloads.TOO_LARGE));
        }
    }

    @Test
    void aLaterReleasesStateIsLeftAlone() throws IOException {
        var packed = new ByteArrayOutputStream();
        try (var packer = new GZIPOutputStream(packed)) {
            packer.write("{\"version\": 99, \"state\": {}}".getBytes(StandardCharsets.UTF_8));
        }
        try (var bench = new Bench(CATALOG, NOW, new Solver(LONG), Map.of("street/state/0", packed.toByteArray()))) {
            assertThatThrownBy(() -> bench.pass(TwinProcessor.BEAT))
                    .rootCause()
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("version 99");
            assertThat(bench.stored()).containsOnlyKeys("street/state/0");
            assertThat(bench.stored().get("street/state/0")).isEqualTo(packed.toByteArray());
        }
    }

    @Test
    void underTheWallClockAFloodIsShedUnread() {
        try (var bench = new Bench(FeederCatalog.of(TwinSettings.DEFAULT, Street.FEEDER), NOW)) {
            IntStream.range(0, 16_000).forEach(copy -> bench.send(ID, "[]"));

            assertThat(bench.tally.unread.get()).isGreaterThan(2_000);
            assertThat(bench.rejections()).hasSize(1000);
        }
    }
}
