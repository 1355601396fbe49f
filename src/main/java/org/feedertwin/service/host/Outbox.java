package org.feedertwin.service.host;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;

/** What one feeder publishes. Nothing queues here: after a lost connection, its worker sends what is in force. */
final class Outbox {
    private final FieldLink link;
    private final TwinSettings.Clock kind;
    private final InstantSource clock;

    /** A flood coming in is not answered with one going out. */
    private final RateLimit rejections = new RateLimit(1000, 50);

    Outbox(FieldLink link, TwinSettings.Clock kind, InstantSource clock) {
        this.link = link;
        this.kind = kind;
        this.clock = clock;
    }

    /** Commands that have expired are not sent. */
    void send(Decision decision, List<Command> commands) {
        Instant now = clock.instant();
        link.send(
                decision,
                commands.stream()
                        .filter(command -> kind == TwinSettings.Clock.EVENT
                                || command.validUntil().isAfter(now))
                        .toList());
    }

    void reject(JournalEntry entry, List<String> reasons) {
        if (!reasons.isEmpty() && rejections.allows(clock.instant())) {
            link.reject(Rejection.of(entry.received(), entry.topic(), reasons, entry.payload()));
        }
    }
}
