package org.feedertwin.service.host;

import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.feedertwin.format.message.DecodedPayload;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;

/** One feeder's way to its meters and devices. */
public interface FieldLink {
    DecodedPayload decode(JournalEntry entry, ZoneId zone);

    /** The commands first, so that whoever hears the decision has heard them. */
    void send(Decision decision, List<Command> commands);

    void reject(Rejection rejection);

    /** Answers the operator, as soon as the act's checkpoint is sure to last. */
    default void confirm(ActRequest request, RecordedAct act) {
        request.answer().complete(act);
    }

    /** Whether silence at {@code now} means that the meters missed a deadline, and not that their readings are held up on the way. */
    boolean hasCaughtUp(Instant due, Instant now);

    default List<Alarm> alarms() {
        return List.of();
    }
}
