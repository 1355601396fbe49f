package org.feedertwin.twin.forecast;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;

/** Cuts the day into at most 48 slots. They follow universal time, as the sun does, or the clock, as people do. */
record DaySlots(Duration interval, ZoneId zone) {
    private static final int SECONDS_A_DAY = 86_400;
    private static final int MOST = 48;

    int count() {
        return (int) Math.max(1, Math.min(MOST, SECONDS_A_DAY / interval.toSeconds()));
    }

    /** Where the middle of an interval lies in the day, in slots. */
    double position(Instant start) {
        Instant middle = start.plus(interval.dividedBy(2));
        return LocalTime.ofInstant(middle, zone).toSecondOfDay() * (double) count() / SECONDS_A_DAY;
    }

    int of(Instant start) {
        return (int) position(start);
    }

    /** How many intervals fall in one slot. */
    double intervalsPerSlot() {
        return Math.max(1, (double) SECONDS_A_DAY / count() / interval.toSeconds());
    }

    /** A stored profile, or one of {@code unknown} if it was kept for another interval. */
    List<Double> profile(List<Double> stored, double unknown) {
        return stored.size() == count() ? stored : Collections.nCopies(count(), unknown);
    }
}
