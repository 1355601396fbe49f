package org.feedertwin.format.message;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.testing.Schemas;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files under compatibility/vN/messages are what releases sent and took. They must never be edited. */
class MessageExamplesTest {
    private static final Topic FEEDER = Topic.of("lv", Topic.Kind.TELEMETRY);

    private static byte[] example(String name) throws IOException {
        return example(1, name);
    }

    private static byte[] example(int version, String name) throws IOException {
        return Files.readString(Path.of("src/test/resources/compatibility/v" + version, "messages", name + ".json"))
                .strip()
                .getBytes(StandardCharsets.UTF_8);
    }

    private static byte[] readAndWrite(String name, byte[] json) {
        return switch (name.split("-", 2)[0]) {
            case "readings" ->
                TelemetryJson.write(
                        TelemetryJson.read(FEEDER, json, ZoneOffset.UTC).readings());
            case "start" ->
                TelemetryJson.writeStart(
                        TelemetryJson.read(FEEDER, json, ZoneOffset.UTC).firstInterval());
            case "command" -> CommandJson.write(CommandJson.read(json, null));
            case "decision" -> DecisionJson.write(DecisionJson.read(json));
            case "rejection" -> Rejection.read(json).write();
            default -> RecordedAct.read(json).write();
        };
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "readings",
                "start",
                "command",
                "command-svc",
                "decision",
                "decision-diverged",
                "rejection",
                "act-mode",
                "act-override",
                "act-release"
            })
    void isStillReadAndWrittenByteForByte(String name) throws IOException {
        assertThat(readAndWrite(name, example(name)))
                .asString(StandardCharsets.UTF_8)
                .isEqualTo(new String(example(name), StandardCharsets.UTF_8));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "readings",
                "command-curves",
                "command-export",
                "command-battery",
                "command-charger",
                "command-tap",
                "command-steps"
            })
    void soAreThoseWithCurvesStorageAndSwitchgear(String name) throws IOException {
        String text = new String(example(2, name), StandardCharsets.UTF_8);
        JsonNode json = Payloads.parse(text.getBytes(StandardCharsets.UTF_8));
        JsonNode schema = Schemas.ofMessage(json.isArray() ? "Reading" : "Command");

        assertThat(readAndWrite(name, text.getBytes(StandardCharsets.UTF_8)))
                .asString(StandardCharsets.UTF_8)
                .isEqualTo(text);
        for (JsonNode message : json.isArray() ? json : List.of(json)) {
            assertThat(Schemas.faults(schema, message)).isEmpty();
            assertThat(schema.get("properties").propertyStream().map(Map.Entry::getKey))
                    .containsAll(message.propertyStream().map(Map.Entry::getKey).toList());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"decision", "act-acknowledge", "act-reset", "act-override"})
    void soAreTheAlarmsAndActsOfTheControlRoom(String name) throws IOException {
        assertThat(readAndWrite(name, example(2, name))).isEqualTo(example(2, name));
    }

    @Test
    void aDevicesOwnReadingIsStillUnderstood() throws IOException {
        var topic = new Topic("lv", Topic.Kind.TELEMETRY, "pv7");

        assertThat(TelemetryJson.read(topic, example("reading"), ZoneOffset.UTC).readings())
                .containsExactly(new Reading.Power(
                        "pv7", Instant.parse("2012-01-01T01:00:00Z"), 30.0, 3.1, -0.9, 252.4, List.of(), 4.2));
    }

    @ParameterizedTest
    @CsvSource({
        "reading, Reading",
        "readings, Reading",
        "start, Start",
        "command, Command",
        "command-svc, Command",
        "decision, Decision",
        "decision-diverged, Decision",
        "rejection, Rejection"
    })
    void meetsItsSchemaWhichNamesEveryFieldAndItsType(String name, String title) throws IOException {
        JsonNode schema = Schemas.ofMessage(title);
        JsonNode json = Payloads.parse(example(name));
        for (JsonNode message : json.isArray() ? json : List.of(json)) {
            assertThat(Schemas.faults(schema, message)).isEmpty();
            for (Map.Entry<String, JsonNode> field : message.properties()) {
                ObjectNode wrong = message.deepCopy();
                wrong.putArray(field.getKey()).addArray();
                assertThat(Schemas.faults(schema, wrong)).as(field.getKey()).isNotEmpty();
            }
        }
    }

    @Test
    void thePagesExamplesMeetTheSchemasAfterThem() {
        List<JsonNode> blocks = Schemas.blocks();

        assertThat(blocks).hasSize(10);
        for (int i = 0; i < blocks.size(); i += 2) {
            assertThat(Schemas.faults(blocks.get(i + 1), blocks.get(i))).isEmpty();
        }
    }

    @Test
    void theSchemaListsEveryModeAndStatus() {
        JsonNode fields = Schemas.ofMessage("Decision").get("properties");

        assertThat(fields.at("/mode/enum").valueStream().map(JsonNode::asText))
                .containsExactlyElementsOf(
                        Stream.of(Mode.values()).map(Names::word).toList());
        assertThat(fields.at("/status/enum").valueStream().map(JsonNode::asText))
                .containsExactlyElementsOf(
                        Stream.of(Decision.Status.values()).map(Names::word).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"Command", "Decision"})
    void openApiHasTheSameSchemas(String title) throws IOException {
        JsonNode documented = ((ObjectNode) Schemas.ofMessage(title)).without(List.of("$schema", "title"));

        assertThat(Schemas.openApi().at("/components/schemas/" + title)).isEqualTo(documented);
    }
}
