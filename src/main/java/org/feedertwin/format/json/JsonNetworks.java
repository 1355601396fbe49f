package org.feedertwin.format.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import org.feedertwin.format.InputException;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.TextFile;

/** Tells whose JSON a network file is, and reads it. */
public final class JsonNetworks {

    /** Python writes NaN and Infinity bare, and pandapower puts a whole table into one string. */
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
                    .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxStringLength((int) TextFile.MAX_BYTES)
                            .build())
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private JsonNetworks() {}

    public static NetworkFile read(Path file) {
        JsonNode root = parse(file, TextFile.read(file));
        if (root.path("_class").asText().equals("pandapowerNet")) {
            return new PandapowerReader(file, unwrapped(file, root)).read();
        }
        if (root.has("node") || root.has("data")) {
            return new PowerGridModelReader(file, root).read();
        }
        throw new InputException(
                file, "this is neither power-grid-model's input data nor what pandapower's to_json writes");
    }

    /** What pandapower has wrapped, as JSON or as a string of it. */
    static JsonNode unwrapped(Path file, JsonNode wrapper) {
        JsonNode content = wrapper.path("_object");
        return content.isTextual() ? parse(file, content.asText()) : content;
    }

    private static JsonNode parse(Path file, String text) {
        try {
            return JSON.readTree(text);
        } catch (JsonProcessingException e) {
            throw new InputException(
                    file,
                    e.getLocation() == null ? 1 : e.getLocation().getLineNr(),
                    "this is not valid JSON: " + e.getOriginalMessage());
        }
    }
}
