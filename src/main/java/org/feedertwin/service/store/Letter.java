package org.feedertwin.service.store;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.Telemetry;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.jspecify.annotations.Nullable;

/**
 * A message as it came, kept in the journal until its effect on the twin has been stored.
 *
 * @param position its place in the journal; zero before it is there
 * @param fault why it is refused unread, in which case only the start of the payload is kept
 */
public record Letter(
        long position,
        Instant received,
        String topic,
        byte[] payload,
        @Nullable String fault) {
    static final int OVERHEAD_BYTES = 256;

    public static Letter of(Instant received, String topic, byte[] payload) {
        try {
            Payloads.requireSize(payload);
            return new Letter(0, received, topic, payload, null);
        } catch (MessageException e) {
            return new Letter(0, received, topic, Arrays.copyOf(payload, OVERHEAD_BYTES), e.getMessage());
        }
    }

    /** What it counts for against a feeder's backlog. */
    public int bytes() {
        return topic.getBytes(StandardCharsets.UTF_8).length + payload.length + OVERHEAD_BYTES;
    }

    public Telemetry read(ZoneId zone) {
        return fault == null
                ? TelemetryJson.read(Topic.parse(topic).orElseThrow(), payload, zone)
                : new Telemetry(List.of(), null, List.of(fault));
    }
}
