package org.feedertwin.twin;

import java.time.Duration;
import org.feedertwin.twin.message.Mode;

/**
 * How a twin is run.
 *
 * @param caution scales every allowance for uncertainty: 1 by default, 0 to trust the forecast
 * @param grace how long after an interval's end to wait for missing readings; at most a fifth of the interval is used
 * @param quiet under the event clock, how long by the host's clock to wait for more of an interval's readings
 * @param firstMode that of a feeder which has no state yet
 */
public record TwinSettings(Clock clock, double caution, Duration grace, Duration quiet, Mode firstMode) {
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

    public TwinSettings(Clock clock, double caution, Duration grace, Duration quiet) {
        this(clock, caution, grace, quiet, Mode.ACTIVE);
    }

    public TwinSettings withFirstMode(Mode changed) {
        return new TwinSettings(clock, caution, grace, quiet, changed);
    }

    public TwinSettings withClock(Clock changed) {
        return new TwinSettings(changed, caution, grace, quiet, firstMode);
    }

    public TwinSettings withCaution(double changed) {
        return new TwinSettings(clock, changed, grace, quiet, firstMode);
    }

    public TwinSettings withGrace(Duration changed) {
        return new TwinSettings(clock, caution, changed, quiet, firstMode);
    }

    public TwinSettings withQuiet(Duration changed) {
        return new TwinSettings(clock, caution, grace, changed, firstMode);
    }
}
