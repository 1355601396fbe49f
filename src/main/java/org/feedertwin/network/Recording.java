package org.feedertwin.network;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;

/** Conditions over time, in order and at the feeder's interval. It can be read any number of times. */
@FunctionalInterface
public interface Recording {

    /**
     * @param conditions the mean of the interval that begins at {@code start}
     * @param steps the conditions in each of its equal parts; just the mean, unless the recording is finer
     */
    record Interval(Instant start, Conditions conditions, List<Conditions> steps) {

        public Interval {
            steps = List.copyOf(steps);
        }

        public Interval(Instant start, Conditions conditions) {
            this(start, conditions, List.of(conditions));
        }
    }

    /** A new pass over the intervals, which may hold a file open until it is closed. */
    Stream<Interval> intervals();

    /** Into how many equal steps of whole seconds an interval must be cut, for none to be longer than a sample. */
    static int stepsIn(Duration interval, Duration sample) {
        long seconds = interval.toSeconds();
        int steps = 1;
        while (steps < seconds && (seconds % steps != 0 || seconds / steps > sample.toSeconds())) {
            steps++;
        }
        return steps;
    }

    /** The start of the interval that holds a time. Intervals are counted from midnight in the zone's standard time. */
    static Instant intervalAt(Instant time, Duration interval, ZoneId zone) {
        long local =
                time.getEpochSecond() + zone.getRules().getStandardOffset(time).getTotalSeconds();
        return Instant.ofEpochSecond(time.getEpochSecond() - Math.floorMod(local, interval.toSeconds()));
    }
}
