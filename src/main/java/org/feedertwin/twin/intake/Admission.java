package org.feedertwin.twin.intake;

import org.feedertwin.twin.message.Reading;
import org.feedertwin.twin.message.Refusal;
import org.jspecify.annotations.Nullable;

/** What became of one reading, and the inbox after it. */
public record Admission(
        Inbox inbox, Verdict verdict, @Nullable Refusal refusal) {
    public enum Verdict {
        ACCEPTED,
        LATE,
        DUPLICATE,
        REFUSED
    }

    static Admission of(Inbox inbox, Verdict verdict) {
        return new Admission(inbox, verdict, null);
    }

    static Admission refused(Inbox inbox, Reading reading, Refusal.Reason reason, String message) {
        return new Admission(inbox, Verdict.REFUSED, new Refusal(reading, reason, message));
    }
}
