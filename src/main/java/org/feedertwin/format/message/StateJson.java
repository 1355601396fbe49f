package org.feedertwin.format.message;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.feedertwin.format.InputException;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of a twin's state: {@code {"version": 2, "state": …}}, with the records' own component names and
 * every number exact. Renaming or retyping a component needs a new version, and a step in {@link StateMigration}.
 */
public final class StateJson {
    public static final int VERSION = 2;

    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .addModule(new JavaTimeModule())
            .addMixIn(Reading.class, KindOfReading.class)
            .visibility(PropertyAccessor.IS_GETTER, Visibility.NONE)
            .defaultPropertyInclusion(
                    JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS, SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
    @JsonSubTypes({
        @JsonSubTypes.Type(value = Reading.Power.class, name = "power"),
        @JsonSubTypes.Type(value = Reading.Switch.class, name = "switch"),
        @JsonSubTypes.Type(value = Reading.Tap.class, name = "tap"),
        @JsonSubTypes.Type(value = Reading.Steps.class, name = "steps")
    })
    private interface KindOfReading {}

    private record Envelope<T>(int version, @Nullable T state) {}

    private StateJson() {}

    /** Writes a {@link TwinState}, a part of one, or any other tree of records. */
    public static byte[] write(Record state) {
        try {
            return MAPPER.writeValueAsBytes(new Envelope<>(VERSION, state));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Reads what {@link #write} wrote.
     *
     * @throws InputException if a later release wrote it
     * @throws MessageException if it is damaged
     */
    public static <T extends Record> T read(byte[] json, Class<T> type) {
        try {
            int version = version(json);
            JavaType wrapped = MAPPER.getTypeFactory().constructParametricType(Envelope.class, type);
            Envelope<T> envelope = version == VERSION
                    ? MAPPER.readValue(json, wrapped)
                    : MAPPER.treeToValue(StateMigration.toCurrent(MAPPER.readTree(json)), wrapped);
            T state = envelope == null ? null : envelope.state();
            if (state == null) {
                throw damaged("it has no state");
            }
            return state;
        } catch (IOException e) {
            throw damaged(String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        }
    }

    private static int version(byte[] json) throws IOException {
        try (JsonParser parser = MAPPER.createParser(json)) {
            parser.nextToken();
            for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
                int version = parser.nextIntValue(0);
                if (field.equals("version") && version > VERSION) {
                    throw new InputException("the stored state has version " + version
                            + ", from a later feedertwin; this one reads up to version " + VERSION);
                }
                if (field.equals("version") && version > 0) {
                    return version;
                }
                parser.skipChildren();
            }
        }
        throw damaged("it has no version");
    }

    private static MessageException damaged(String cause) {
        return new MessageException("the stored state is damaged: " + cause);
    }
}
