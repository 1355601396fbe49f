package org.feedertwin.format.message;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A refused message and why.
 *
 * @param payload its start, as text
 */
public record Rejection(Instant received, String topic, String reason, String payload) {
    private static final int PAYLOAD_BYTES = 256;
    private static final int MOST_REASONS = 5;

    /** One rejection for all that was wrong with a payload, so that a bad array cannot multiply itself. */
    public static Rejection of(Instant received, String topic, List<String> reasons, byte[] payload) {
        String first = reasons.stream().limit(MOST_REASONS).collect(Collectors.joining("; "));
        int more = reasons.size() - MOST_REASONS;
        return new Rejection(
                received,
                topic,
                more > 0 ? first + "; and " + more + " more" : first,
                new String(payload, 0, Math.min(payload.length, PAYLOAD_BYTES), StandardCharsets.UTF_8));
    }

    /** Reads a rejection, or throws a {@link MessageException}. */
    public static Rejection read(byte[] json) {
        var fields = new Fields(Payloads.parse(json));
        return new Rejection(
                fields.time("received", ZoneOffset.UTC),
                fields.text("topic"),
                fields.text("reason"),
                fields.text("payload"));
    }

    public byte[] write() {
        return Payloads.bytes(Payloads.object()
                .put("received", received.toString())
                .put("topic", topic)
                .put("reason", reason)
                .put("payload", payload));
    }
}
