package org.feedertwin.service.host;

import java.time.Instant;

/** A token bucket on a clock that its caller gives. One thread uses it at a time. */
public final class RateLimit {
    private final double burst;
    private final double perSecond;
    private double tokens;
    private long filledMs;

    public RateLimit(double burst, double perSecond) {
        this.burst = burst;
        this.perSecond = perSecond;
        tokens = burst;
    }

    public boolean allows(Instant time) {
        tokens = Math.min(burst, tokens + perSecond * (double) Math.max(0, time.toEpochMilli() - filledMs) / 1000);
        filledMs = time.toEpochMilli();
        boolean allowed = tokens >= 1;
        tokens -= allowed ? 1 : 0;
        return allowed;
    }
}
