package org.feedertwin.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** The JSON Schemas as users find them: in docs/messages.md, and in the OpenAPI document. */
public final class Schemas {
    private static final Pattern BLOCK = Pattern.compile("```json\n(.*?)```", Pattern.DOTALL);

    private Schemas() {}

    /** Every JSON block of the page, in order: each example is followed by its schema. */
    public static List<JsonNode> blocks() {
        try {
            return BLOCK.matcher(Files.readString(Path.of("docs", "messages.md")))
                    .results()
                    .map(block -> new CommandRun(0, block.group(1), "").json())
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static JsonNode ofMessage(String title) {
        return blocks().stream()
                .filter(block -> block.path("title").asText().equals(title))
                .findFirst()
                .orElseThrow();
    }

    public static JsonNode openApi() throws IOException {
        return new YAMLMapper()
                .readTree(Path.of("src/main/resources/META-INF/openapi.yaml").toFile());
    }

    /** One of an OpenAPI document's named schemas, with those that it refers to. */
    public static JsonNode ofResponse(JsonNode openApi, String name) {
        ObjectNode schema = new ObjectMapper().createObjectNode().put("$ref", "#/components/schemas/" + name);
        return schema.set("components", openApi.get("components"));
    }

    public static List<String> faults(JsonNode schema, JsonNode document) {
        return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
                .getSchema(
                        schema,
                        SchemaValidatorsConfig.builder()
                                .formatAssertionsEnabled(true)
                                .build())
                .validate(document)
                .stream()
                .map(ValidationMessage::getMessage)
                .toList();
    }
}
