package org.feedertwin.service.kafka;

import java.time.Instant;
import org.feedertwin.service.host.JournalEntry;

/**
 * A record of telemetry, as a feeder's journal holds it.
 *
 * @param topic where its sender put it, for a rejection to name
 * @param applied whether it has been counted, and its faults reported, so that a restore must not do so again
 */
record Message(Instant received, String topic, byte[] payload, boolean applied) {
    static Message of(JournalEntry entry, boolean applied) {
        return new Message(entry.received(), entry.topic(), entry.payload(), applied);
    }

    JournalEntry at(long position) {
        return new JournalEntry(position, received, topic, payload, null, applied);
    }
}
