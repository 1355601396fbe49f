package org.feedertwin.twin;

import java.time.Duration;

/**
 * How a twin is run.
 *
 * @param caution scales every allowance for uncertainty: 1 by default, 0 to trust the forecast
 * @param grace how long after an interval's end to wait for missing readings; at most a fifth of the interval is used
 * @param quiet under the event clock, how long by the host's clock to wait for more of an interval's readings
 */
public record TwinSettings(Clock clock, double caution, Duration grace, Duration quiet) {
    public static final TwinSettings DEFAULT =
            new TwinSettings(Clock.WALL, 1, Duration.ofMinutes(1), Duration.ofSeconds(5));

    /** What sets the feeder's time. */
    public enum Clock {
        /** The {@code now} of events. */
        WALL,
        /** The newest readings. */
        EVENT
    }

    public TwinSettings {
        if (!(caution >= 0 && caution <= 5)) {
            throw new IllegalArgumentException("caution must be from 0 to 5, not " + caution);
        }
        if (grace.isNegative() || quiet.isNegative()) {
            throw new IllegalArgumentException("a grace time cannot be negative");
        }
    }

    public TwinSettings withClock(Clock changed) {
        return new TwinSettings(changed, caution, grace, quiet);
    }

    public TwinSettings withCaution(double changed) {
        return new TwinSettings(clock, changed, grace, quiet);
    }

    public TwinSettings withGrace(Duration changed) {
        return new TwinSettings(clock, caution, changed, quiet);
    }

    public TwinSettings withQuiet(Duration changed) {
        return new TwinSettings(clock, caution, grace, changed);
    }
}
