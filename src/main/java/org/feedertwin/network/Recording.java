package org.feedertwin.network;

import java.time.Instant;
import java.util.stream.Stream;

/** Conditions over time, in order and at the feeder's interval. It can be read any number of times. */
@FunctionalInterface
public interface Recording {
    /** The mean conditions of the interval that begins at {@code start}. */
    record Interval(Instant start, Conditions conditions) {}

    /** A new pass over the intervals, which may hold a file open until it is closed. */
    Stream<Interval> intervals();
}
