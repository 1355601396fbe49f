package org.feedertwin.service.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.TwoHomes.ID;
import static org.feedertwin.testing.TwoHomes.start;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Eventually;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.Sqlite;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each compatibility/vN/data is a data directory of that version, which every later release must open. For a new version,
 * {@code mvn test -Dtest=DataFixtureTest -Dfixtures=write} writes the newest, unless it exists.
 */
@ParameterizedClass
@ValueSource(ints = {1, 2})
class DataFixtureTest {
    private static final Path NEWEST = fixture(2);
    private static final String TELEMETRY = "feedertwin/v1/lane/telemetry";
    private static final OperatorAct OVERRIDE = new OperatorAct.OverrideDevice("pv1", 1.25, -2, start(48));

    @TempDir
    static Path fresh;

    @TempDir
    Path old;

    @Parameter
    int version;

    private static Path fixture(int version) {
        return Path.of("src/test/resources/compatibility/v" + version, "data", Schema.FILE_NAME);
    }

    /** Three intervals, an override, a fourth interval half reported, and its other half still in the journal. */
    @BeforeAll
    static void writeWithThisRelease() throws Exception {
        try (var broker = EmbeddedBroker.onLoopback(0);
                var probe = new MqttProbe(broker.access().url().getPort()).subscribeToTwin();
                var node = RunningNode.on(broker.access(), fresh).ready()) {
            for (int interval = 0; interval < 3; interval++) {
                probe.publish(
                        TELEMETRY,
                        TwoHomes.readings(start(interval)).replace("\"p_kw\": 8", "\"p_kw\": 8, \"v_volts\": 239"));
                probe.awaitDecision(ID, start(interval + 1));
            }
            node.apply(ID, OVERRIDE, "ada at 127.0.0.1");
            probe.publish(TELEMETRY + "/home1", TwoHomes.reading(start(3), 1));
            probe.publish(TELEMETRY + "/pv1", TwoHomes.reading(start(3), 1.25));
            Eventually.eventually().until(() -> node.accepted() == 14);
        }
        try (var store = new Store(fresh, Duration.ZERO)) {
            for (String meter : List.of("home2", "pv2")) {
                byte[] payload = TwoHomes.reading(start(3), 2).getBytes(StandardCharsets.UTF_8);
                store.append(ID, JournalEntry.of(start(4), TELEMETRY + "/" + meter, payload))
                        .join();
            }
        }
        if ("write".equals(System.getProperty("fixtures")) && !Files.exists(NEWEST)) {
            Files.createDirectories(NEWEST.getParent());
            Files.copy(fresh.resolve(Schema.FILE_NAME), NEWEST);
        }
    }

    @BeforeEach
    void copyTheFixture() throws IOException {
        Files.copy(fixture(version), old.resolve(Schema.FILE_NAME));
    }

    @Test
    void aNodeGoesOnFromWhereItStopped() throws Exception {
        try (var broker = EmbeddedBroker.onLoopback(0);
                var probe = new MqttProbe(broker.access().url().getPort()).subscribeToTwin();
                var node = RunningNode.on(broker.access(), old).ready()) {
            Eventually.eventually().until(() -> node.state(ID).sequence() == 5);

            assertThat(node.state(ID).commands().get(0).pLimitKw()).isEqualTo(1.25);
            assertThat(node.host().history(ID).decisions(9))
                    .extracting(Decision::sequence)
                    .containsExactly(5L, 4L, 3L, 2L, 1L);
            assertThat(node.host().history(ID).acts(9))
                    .extracting(RecordedAct::act)
                    .containsExactly(OVERRIDE);
            assertThat(probe.awaitDecision(ID, start(4)).get("status").asText()).isNotEqualTo("fallback");
        }
    }

    @Test
    void noPartOfTheTwinsStateIsLostInReading() throws IOException {
        try (var archive = new Archive(old)) {
            byte[] packed = archive.query("SELECT state FROM states", row -> row.getBytes(1))
                    .get(0);
            try (var json = new InflaterInputStream(new ByteArrayInputStream(packed))) {
                var mapper = new ObjectMapper();
                assertKeeps(
                        "",
                        mapper.readTree(json).get("state"),
                        mapper.readTree(StateJson.write(archive.state(ID))).get("state"));
            }
        }
    }

    @Test
    void fromVersionTwoOnItsPastIntervalsAndDaysCanBeShown() {
        try (var archive = new Archive(old)) {
            assertThat(archive.history(ID).records(start(0), start(9)))
                    .hasSize(version < 2 ? 0 : 4)
                    .allMatch(made -> made.hasForecast() && made.commands().size() == 2);
            assertThat(archive.history(ID).days().stream()
                            .mapToInt(day -> day.score().intervals())
                            .sum())
                    .isEqualTo(version < 2 ? 0 : 3);
        }
    }

    /** A limit and a reactive power have moved into their command's settings. */
    private static void assertKeeps(String path, JsonNode then, JsonNode now) {
        if (then.isObject()) {
            then.properties()
                    .forEach(field -> assertKeeps(
                            path + "/" + field.getKey(),
                            field.getValue(),
                            (now.path("settings").has(field.getKey()) ? now.get("settings") : now)
                                    .path(field.getKey())));
        } else if (then.isArray()) {
            IntStream.range(0, then.size()).forEach(k -> assertKeeps(path + "/" + k, then.get(k), now.path(k)));
        } else {
            assertThat(now).as(path).isEqualTo(then);
        }
    }

    @Test
    void onceOpenedItHasTheTablesAndTheReadingsOfANewOne() {
        new Store(old, Duration.ZERO).close();
        String tables = "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY name";

        assertThat(new Sqlite(old).column(tables)).isEqualTo(new Sqlite(fresh).column(tables));
        assertThat(export(old)).hasLineCount(1 + 4 * 4).startsWith(export(fresh).split("2025-01-15T13:30", 2)[0]);
    }

    private static String export(Path data) {
        return CommandRun.of("export", TwoHomes.FOLDER, "--data", data).out();
    }
}
