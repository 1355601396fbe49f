package org.feedertwin.service.kafka;

import java.time.Instant;

/**
 * A record of telemetry, as a feeder's journal holds it.
 *
 * @param topic where its sender put it, for a rejection to name
 * @param applied whether it has been counted, and its faults reported, so that a restore must not do so again
 */
record Message(Instant received, String topic, byte[] payload, boolean applied) {
    Message asApplied() {
        return new Message(received, topic, payload, true);
    }

    Message receivedAt(Instant time) {
        return new Message(time, topic, payload, applied);
    }
}
