package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;

/**
 * Holds a deadline back while the readings that would meet it may still be waiting in Kafka: after a takeover, after
 * the broker's return, and while the partition is being caught up with. Streams tells a processor nothing of its lag,
 * so this goes by when records arrive and by their timestamps.
 */
final class TickGate {
    /** How long after a start or a stall the consumer is given to fetch, and senders to reconnect. */
    static final Duration SETTLE = Duration.ofSeconds(5);

    /** Without a record for this long, the partition has been read to its end. */
    static final Duration IDLE = Duration.ofSeconds(1);

    /** A flood of records with old timestamps holds a deadline no longer than this. */
    static final Duration LONGEST_HOLD = Duration.ofMinutes(2);

    private Instant steadySince;
    private Instant lastBeat;
    private Instant lastArrival = Instant.EPOCH;
    private Instant lastTimestamp = Instant.EPOCH;

    TickGate(Instant now) {
        steadySince = now;
        lastBeat = now;
    }

    void arrived(Instant now, Instant timestamp) {
        lastArrival = now;
        lastTimestamp = timestamp;
    }

    /** Called at each punctuation. */
    void beat(Instant now, boolean brokerAnswers) {
        if (!brokerAnswers || now.isAfter(lastBeat.plus(SETTLE))) {
            steadySince = now;
        }
        lastBeat = now;
    }

    boolean lets(Instant due, Instant now) {
        if (now.isBefore(due) || now.isBefore(steadySince.plus(SETTLE))) {
            return false;
        }
        Instant heldSince = due.isAfter(steadySince) ? due : steadySince;
        return !now.isBefore(lastArrival.plus(IDLE))
                || !lastTimestamp.isBefore(due)
                || !now.isBefore(heldSince.plus(LONGEST_HOLD));
    }
}
