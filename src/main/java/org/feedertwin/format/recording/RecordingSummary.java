package org.feedertwin.format.recording;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * What a recording holds, at the feeder's interval.
 *
 * @param layout long, wide, ausgrid, nem12, curve or load-shapes
 * @param first the start of the first interval
 * @param last the start of the last
 * @param steps the lengths of the file's own readings; empty if they are snapshots
 * @param missingIntervals those between the first and the last in which nothing was read
 * @param missingReadings in the other intervals, how often a channel has no reading
 * @param duplicates readings of a channel and time that the file had already
 */
public record RecordingSummary(
        String layout,
        Instant first,
        Instant last,
        long intervals,
        List<Duration> steps,
        long missingIntervals,
        long missingReadings,
        long duplicates,
        List<Series> series) {

    /**
     * The active power of one load or device, before any rating limits it.
     *
     * @param type load, generator or pv
     */
    public record Series(String device, String type, long intervals, double energyKwh, double minKw, double maxKw) {}
}
