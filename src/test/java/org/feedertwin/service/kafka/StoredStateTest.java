package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.host.Solver;
import org.feedertwin.service.kafka.FeederStore.Saved;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The records that each release left in the changelog in mid-interval must open for ever. For a new format,
 * {@code mvn test -Dtest=StoredStateTest -Dfixtures=write} writes the fixture that is named below, unless it exists.
 */
class StoredStateTest {
    /** A line for each record: its key, a space, and its value in base 64. */
    private static final Path FIXTURE = Path.of("src", "test", "resources", "compatibility", "kafka", "state-2.txt");

    private static final String ID = Street.ID;
    private static final int NOON = 24;
    private static final int SENT = 3;
    private static final Instant NOW = Street.start(100);
    private static final FeederCatalog CATALOG = FeederCatalog.of(Street.EVENT_CLOCK, Street.FEEDER);
    private static final OperatorAct OVERRIDE = new OperatorAct.OverrideDevice("svc", null, -1, Street.start(40));

    @BeforeAll
    static void writeIfAsked() throws IOException {
        if (!"write".equals(System.getProperty("fixtures")) || Files.exists(FIXTURE)) {
            return;
        }
        try (var bench = new Bench(CATALOG, NOW)) {
            IntStream.range(NOON - 2, NOON).forEach(k -> bench.send(ID, Street.readings(k)));
            bench.act(ID, OVERRIDE);
            bench.send(ID, Street.readings(NOON).subList(0, SENT));
            List<String> lines = new ArrayList<>();
            bench.stored()
                    .forEach((key, value) ->
                            lines.add(key + " " + Base64.getEncoder().encodeToString(value)));
            Files.createDirectories(FIXTURE.getParent());
            Files.write(FIXTURE, lines);
        }
    }

    private static Map<String, byte[]> fixture(String name) throws IOException {
        Map<String, byte[]> records = new TreeMap<>();
        for (String line : Files.readAllLines(FIXTURE.resolveSibling(name))) {
            int space = line.indexOf(' ');
            records.put(line.substring(0, space), Base64.getDecoder().decode(line.substring(space + 1)));
        }
        return records;
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.1.0.txt", "state-2.txt"})
    void theFeederGoesOnFromWhereItStood(String name) throws IOException {
        try (var bench = new Bench(CATALOG, NOW, new Solver(Duration.ofMinutes(2)), fixture(name))) {
            List<Reading> readings = Street.readings(NOON);
            bench.send(ID, readings.subList(SENT, readings.size()));
            bench.settle();

            FeederHistory history = bench.feeder(ID).history;
            assertThat(history.decisions(9)).extracting(Decision::sequence).containsExactly(4L, 3L, 2L, 1L);
            assertThat(history.decisions(9).get(0).validFrom()).isEqualTo(Street.start(NOON + 1));
            assertThat(history.acts(9)).extracting(RecordedAct::act).containsExactly(OVERRIDE);
            assertThat(bench.commands())
                    .filteredOn(command -> command.device().equals("svc"))
                    .extracting(Command::qKvar)
                    .containsExactly(-1.0);
            assertThat(bench.rejections()).isEmpty();
        }
    }

    /** A line for each value of the history topic, in base 64. */
    @Test
    void theHistoryTopicOfVersionTwoStillOpensWhole() throws IOException {
        Path file = FIXTURE.resolveSibling("history-2.txt");
        if ("write".equals(System.getProperty("fixtures")) && !Files.exists(file)) {
            try (var bench = new Bench(CATALOG, NOW)) {
                bench.send(ID, Street.readings(NOON));
                bench.settle();
                Files.write(
                        file,
                        bench.history().stream()
                                .map(Base64.getEncoder()::encodeToString)
                                .toList());
            }
        }
        List<HistoryTopic.Entry> entries = new ArrayList<>();
        for (String line : Files.readAllLines(file)) {
            entries.add(readWhole(Base64.getDecoder().decode(line), HistoryTopic.Entry.class));
        }

        assertThat(entries)
                .flatMap(HistoryTopic.Entry::readings)
                .containsExactlyInAnyOrderElementsOf(Street.readings(NOON));
        assertThat(entries).flatMap(HistoryTopic.Entry::records).singleElement().satisfies(made -> {
            assertThat(made.decision().validFrom()).isEqualTo(Street.start(NOON + 1));
            assertThat(made.commands()).hasSameSizeAs(Street.FEEDER.devices());
            assertThat(made.points()).isNotEmpty();
        });
    }

    @Test
    void soDoItsDailyTotals() throws IOException {
        assertThat(readWhole(fixture("state-2.txt").get(ID + "/day/33"), DayTotals.class)
                        .score()
                        .intervals())
                .isEqualTo(2);
    }

    /** Unknown fields are ignored, so a renamed one would open, and silently lose what it held. */
    @ParameterizedTest
    @ValueSource(strings = {"0.1.0.txt", "state-2.txt"})
    void noValueOfTheCheckpointIsLost(String name) throws IOException {
        assertThat(readWhole(fixture(name).get(ID + "/state/0"), Saved.class)
                        .twin()
                        .sequence())
                .isEqualTo(3);
    }

    private static <T extends Record> T readWhole(byte[] packed, Class<T> type) throws IOException {
        byte[] then;
        try (var unpacked = new GZIPInputStream(new ByteArrayInputStream(packed))) {
            then = unpacked.readAllBytes();
        }
        T read = StateJson.read(then, type);

        var json = new ObjectMapper();
        assertThat(values("", json.readTree(StateJson.write(read)).get("state")))
                .as("what it holds once it has been read")
                .containsAll(values("", json.readTree(then).get("state")).toList());
        return read;
    }

    private static Stream<String> values(String path, JsonNode node) {
        if (node.isValueNode()) {
            // Version 1 has a limit and a reactive power directly in their command.
            return Stream.of(path.replace("/settings/", "/") + " = " + node);
        }
        return node.isArray()
                ? IntStream.range(0, node.size()).boxed().flatMap(k -> values(path + "/" + k, node.get(k)))
                : node.propertyStream().flatMap(field -> values(path + "/" + field.getKey(), field.getValue()));
    }

    @Test
    void aCheckpointLargerThanARecordIsKeptInParts() {
        var noise = new byte[3 * FeederStore.PART_BYTES];
        new Random(1).nextBytes(noise);
        var command = new Command(
                "svc",
                1,
                NOW,
                NOW.plusSeconds(1),
                null,
                0,
                new Command.Fallback(null, 0),
                Base64.getEncoder().encodeToString(noise));
        TwinState small = TwinState.INITIAL;
        var large = new TwinState(1, small.mode(), List.of(), null, List.of(command), small.inbox(), small.memory());

        try (var bench = new Bench(CATALOG, NOW)) {
            new FeederStore(bench.store(), ID).checkpoint(new Saved(0, large), 0);
            assertThat(bench.stored().values())
                    .hasSizeGreaterThan(3)
                    .allMatch(part -> part.length <= FeederStore.PART_BYTES);

            var reopened = new FeederStore(bench.store(), ID);
            assertThat(reopened.readCheckpoint().twin()).isEqualTo(large);
            reopened.checkpoint(new Saved(0, small), 0);
            assertThat(bench.stored()).containsOnlyKeys(ID + "/state/0");
        }
    }
}
