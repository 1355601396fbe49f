package org.feedertwin.format.message;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Bytes to JSON and back, within the limits that every incoming message must keep. */
public final class Payloads {
    public static final int MAX_BYTES = 512 * 1024;
    public static final String TOO_LARGE = "the payload has more than the " + MAX_BYTES + " bytes that are allowed";
    public static final int MAX_DEPTH = 16;

    private static final ObjectMapper MAPPER = new ObjectMapper(JsonFactory.builder()
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    // Senders choose the field names, so a table of those seen would grow at their will.
                    .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .build())
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private Payloads() {}

    public static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    public static ArrayNode array() {
        return MAPPER.createArrayNode();
    }

    static byte[] bytes(JsonNode json) {
        try {
            return MAPPER.writeValueAsBytes(json);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Throws a {@link MessageException} for a payload that is too large, too deep or not JSON. */
    public static JsonNode parse(byte[] payload) {
        requireSize(payload);
        try {
            JsonNode json = MAPPER.readTree(payload);
            if (json.isMissingNode()) {
                throw new MessageException("not JSON: the payload is empty");
            }
            return json;
        } catch (StreamConstraintsException e) {
            throw new MessageException(
                    "the JSON is nested more than " + MAX_DEPTH + " deep, or has an overlong name or number");
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String cause = e.getOriginalMessage().split(" \\(|: was expecting|: enable|\n", 2)[0];
            throw new MessageException("not JSON: " + cause.substring(0, Math.min(cause.length(), 120))
                    + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr()));
        } catch (IOException e) {
            throw new MessageException("not JSON: the payload is not UTF-8");
        }
    }

    public static void requireSize(byte[] payload) {
        if (payload.length > MAX_BYTES) {
            throw new MessageException(TOO_LARGE);
        }
    }
}
