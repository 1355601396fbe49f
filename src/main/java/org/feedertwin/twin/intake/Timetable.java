package org.feedertwin.twin.intake;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import org.feedertwin.network.Recording;

/**
 * Cuts time into a feeder's intervals, which are aligned to its standard time.
 *
 * @param grace how long after an interval's end to wait for missing readings
 * @param quiet how long a pause in an interval's readings must be to mean that no more are coming
 */
public record Timetable(Duration interval, ZoneId zone, boolean wallClock, Duration grace, Duration quiet) {
    public Timetable {
        Duration most = interval.dividedBy(5);
        grace = grace.compareTo(most) > 0 ? most : grace;
    }

    /** The start of the interval that holds this time. */
    public Instant floor(Instant time) {
        return Recording.intervalAt(time, interval, zone);
    }

    public Instant end(Instant start) {
        return start.plus(interval);
    }

    /** When the commands for an interval expire: a third of an interval after its end. */
    public Instant expiry(Instant start) {
        return end(start).plusSeconds(interval.toSeconds() / 3);
    }

    int seconds() {
        return (int) interval.toSeconds();
    }
}
