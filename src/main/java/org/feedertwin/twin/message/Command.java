package org.feedertwin.twin.message;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What one device must do. From {@code validFrom} it obeys the unexpired command with the highest sequence; with none,
 * its last fallback.
 *
 * @param pLimitKw null for an SVC
 */
public record Command(
        String device,
        long sequence,
        Instant validFrom,
        Instant validUntil,
        @Nullable Double pLimitKw,
        double qKvar,
        Fallback fallback,
        String reason) {

    /** What the device does once its commands have expired; {@code pLimitKw} is null for an SVC. */
    public record Fallback(@Nullable Double pLimitKw, double qKvar) {}
}
