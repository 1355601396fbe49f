package org.feedertwin.service.host;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.feedertwin.format.message.DecodedPayload;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.jspecify.annotations.Nullable;

/**
 * A message as it came, kept in the journal until its effect on the twin has been stored.
 *
 * @param position its place in the journal; zero before it is there
 * @param topic where its sender put it
 * @param fault why it is refused unread, in which case only the start of the payload is kept
 * @param counted whether it was counted, and its faults reported, before a restart
 */
public record JournalEntry(
        long position,
        Instant received,
        String topic,
        byte[] payload,
        @Nullable String fault,
        boolean counted) {
    public static final int OVERHEAD_BYTES = 256;

    public static JournalEntry of(Instant received, String topic, byte[] payload) {
        return payload.length <= Payloads.MAX_BYTES
                ? new JournalEntry(0, received, topic, payload, null, false)
                : new JournalEntry(
                        0, received, topic, Arrays.copyOf(payload, OVERHEAD_BYTES), Payloads.TOO_LARGE, false);
    }

    /** What it counts for against a feeder's backlog. */
    public int bytes() {
        return topic.getBytes(StandardCharsets.UTF_8).length + payload.length + OVERHEAD_BYTES;
    }

    /** As JSON that came on its MQTT topic. */
    public DecodedPayload read(ZoneId zone) {
        return fault == null
                ? TelemetryJson.read(Topic.parse(topic).orElseThrow(), payload, zone)
                : new DecodedPayload(List.of(), null, List.of(fault));
    }
}
