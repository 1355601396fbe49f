package org.feedertwin.format.message;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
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
 * The stored form of a twin's state: {@code {"version": 1, "state": …}}, with the records' own component names and
 * every number exact. Renaming or retyping a component needs a new version, and code here that reads the old one.
 */
public final class StateJson {
    public static final int VERSION = 1;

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

    private record Header(int version) {}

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
            Envelope<T> envelope =
                    MAPPER.readValue(json, MAPPER.getTypeFactory().constructParametricType(Envelope.class, type));
            T state = envelope == null ? null : envelope.state();
            if (envelope != null && state != null && envelope.version() == VERSION) {
                return state;
            }
            throw unreadable(json, "it has no version or no state");
        } catch (IOException e) {
            throw unreadable(
                    json, String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        }
    }

    private static RuntimeException unreadable(byte[] json, String cause) {
        var damaged = new MessageException("the stored state is damaged: " + cause);
        try {
            Header header = MAPPER.readValue(json, Header.class);
            return header == null || header.version() <= VERSION
                    ? damaged
                    : new InputException("the stored state has version " + header.version()
                            + ", from a later feedertwin; this one reads up to version " + VERSION);
        } catch (IOException e) {
            return damaged;
        }
    }
}
