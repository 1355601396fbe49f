package org.feedertwin.twin.message;

import org.jspecify.annotations.Nullable;

/**
 * Something that an operator should know. It is repeated in every decision for as long as it lasts.
 *
 * @param subject the device or place concerned; null for the whole feeder
 */
public record Alarm(Kind kind, @Nullable String subject, String message) {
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
        MISSING_METERS
    }
}
