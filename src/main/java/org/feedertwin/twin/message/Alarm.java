package org.feedertwin.twin.message;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Something that an operator should know. It is repeated in every decision for as long as it lasts.
 *
 * @param subject the device or place concerned; null for the whole feeder
 * @param acknowledged whether an operator has seen it; that holds until it ends
 */
public record Alarm(Kind kind, @Nullable String subject, String message, boolean acknowledged) {
    public enum Kind {
        STALE_TELEMETRY,
        SOLVE_FAILED,
        MISSED_DEADLINE,
        DISOBEDIENT_DEVICE,
        /** A meter has measured a voltage outside the limits, or one is expected whatever the devices do. */
        LIMITS_VIOLATED,
        /** The fallbacks do not hold the limits at full sun and light load. */
        UNSAFE_FALLBACK,
        /** Measurements contradict the model, or each other. */
        MODEL_MISMATCH,
        /** Open switches have cut buses off. */
        ISOLATED_BUSES,
        /** Meters that used to report are silent, and the twin plans with more room for want of them. */
        MISSING_METERS,
        /** The feeder's file has loosened its limits or dropped devices. It lasts until that is undone or acknowledged. */
        FEEDER_CHANGED,
        /** The broker confirmed commands, and did not pass them on. */
        COMMANDS_UNDELIVERED,
        /** The store was damaged, and its history has been set aside. */
        STORE_DAMAGED
    }

    public Alarm(Kind kind, @Nullable String subject, String message) {
        this(kind, subject, message, false);
    }

    public boolean concerns(Kind otherKind, @Nullable String otherSubject) {
        return kind == otherKind && Objects.equals(subject, otherSubject);
    }

    /** Acknowledged if it was so among the alarms of the decision before. */
    public Alarm after(List<Alarm> earlier) {
        return new Alarm(
                kind,
                subject,
                message,
                acknowledged || earlier.stream().anyMatch(old -> old.acknowledged && old.concerns(kind, subject)));
    }
}
