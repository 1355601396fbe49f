package org.feedertwin.twin.message;

/** A reading that the twin would not take; {@code message} says why in full. */
public record Refusal(Reading reading, Reason reason, String message) {
    public enum Reason {
        UNKNOWN_DEVICE,
        /** Such as a tap reported by a load. */
        WRONG_KIND,
        NOT_FINITE,
        IMPOSSIBLE_VALUE,
        FUTURE_TIME,
        TOO_OLD,
        /** The twin holds as many unfinished intervals, or pieces of one, as it will. */
        TOO_MANY
    }
}
