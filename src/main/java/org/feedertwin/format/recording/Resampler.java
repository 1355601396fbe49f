package org.feedertwin.format.recording;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.feedertwin.network.Recording;
import org.jspecify.annotations.Nullable;

/**
 * One pass over the samples, as each channel's mean power in each of the feeder's intervals. A sample lasts for its
 * step, or until the next if that comes sooner; so energy is kept whether samples are shorter or longer than intervals.
 */
final class Resampler implements Iterator<Resampler.Frame>, SampleStore.Visitor {
    /** Everything that a pass needs. */
    record Samples(
            SampleStore store,
            List<Channel> channels,
            Steps steps,
            boolean endLabels,
            Duration interval,
            Duration fillGaps,
            ZoneId zone) {

        Samples every(Duration step) {
            return new Samples(store, channels, steps, endLabels, step, fillGaps, zone);
        }
    }

    /** One interval, which at least one channel reaches into. */
    static final class Frame {
        private final long startSecond;
        private final double[] meanKw;
        private final int[] coveredSeconds;

        private Frame(long startSecond, int channels) {
            this.startSecond = startSecond;
            this.meanKw = new double[channels];
            this.coveredSeconds = new int[channels];
        }

        Instant start() {
            return Instant.ofEpochSecond(startSecond);
        }

        int coveredSeconds(int channel) {
            return coveredSeconds[channel];
        }

        /** Takes the mean of a longer frame for each channel that has nothing in this one. */
        Frame filledFrom(Frame longer) {
            for (int channel = 0; channel < meanKw.length; channel++) {
                if (coveredSeconds[channel] == 0) {
                    meanKw[channel] = longer.meanKw[channel];
                    coveredSeconds[channel] = longer.coveredSeconds[channel];
                }
            }
            return this;
        }

        /** Over the part of the interval that has samples. */
        double meanKw(int channel) {
            return meanKw[channel];
        }
    }

    /** A channel's latest sample, whose end depends on the next. */
    private static final class Pending {
        private boolean open;
        private long label = Long.MIN_VALUE;
        private long start;
        private long end;
        private double value;
    }

    /** Samples of at least this length are moved to the nearest minute, as loggers' clocks are a little off. */
    private static final int SNAPPED_SECONDS = 300;

    private final Samples samples;
    private final long intervalSeconds;
    private final long fillSeconds;
    private final long reachSeconds;
    private final List<Long> buckets;
    private final Pending[] pending;
    private final TreeMap<Long, Frame> frames = new TreeMap<>();
    private final Tally tally = new Tally();
    private @Nullable Frame lastFrame;
    private int nextBucket;
    private long completeUntil = Long.MIN_VALUE;

    /** What a pass met on its way. */
    static final class Tally {
        long readings;
        long duplicates;
        long conflicts;
        long filledGaps;
        int firstConflictChannel;
        long firstConflictSecond;
    }

    Resampler(Samples samples) {
        this.samples = samples;
        intervalSeconds = samples.interval().toSeconds();
        fillSeconds = samples.fillGaps().toSeconds();
        reachSeconds = 60L + samples.steps().all().last();
        buckets = samples.store().bucketStarts();
        pending = Stream.generate(Pending::new).limit(samples.channels().size()).toArray(Pending[]::new);
    }

    Tally tally() {
        return tally;
    }

    @Override
    public boolean hasNext() {
        while (nextBucket < buckets.size()
                && (frames.isEmpty() || frames.firstKey() + intervalSeconds > completeUntil)) {
            readBucket();
        }
        return !frames.isEmpty();
    }

    @Override
    public Frame next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        return frames.pollFirstEntry().getValue();
    }

    /** The next frame if it begins at this time, and else null. */
    @Nullable
    Frame nextAt(Instant start) {
        return hasNext() && frames.firstKey() == start.getEpochSecond() ? next() : null;
    }

    private void readBucket() {
        samples.store().visit(buckets.get(nextBucket++), this);
        long earliestToCome = nextBucket < buckets.size() ? buckets.get(nextBucket) - reachSeconds : Long.MAX_VALUE;
        completeUntil = earliestToCome;
        for (int channel = 0; channel < pending.length; channel++) {
            Pending sample = pending[channel];
            if (sample.open && sample.end + fillSeconds < earliestToCome) {
                close(channel, Long.MAX_VALUE);
            } else if (sample.open) {
                completeUntil = Math.min(completeUntil, sample.start);
            }
        }
    }

    @Override
    public void sample(int channel, long epochSecond, int statedSeconds, double value) {
        int seconds = statedSeconds > 0 ? statedSeconds : samples.steps().secondsAt(channel, epochSecond);
        long label = seconds >= SNAPPED_SECONDS ? Math.floorDiv(epochSecond + 30, 60) * 60 : epochSecond;
        Pending sample = pending[channel];
        if (sample.open && label <= sample.label) {
            tally.duplicates++;
            if (value != sample.value && tally.conflicts++ == 0) {
                tally.firstConflictChannel = channel;
                tally.firstConflictSecond = label;
            }
            sample.value = value;
            return;
        }
        long start = samples.endLabels() ? Math.max(label - seconds, sample.label) : label;
        if (sample.open) {
            close(channel, start);
        }
        tally.readings++;
        sample.open = true;
        sample.label = label;
        sample.start = start;
        sample.end = samples.endLabels() ? label : label + seconds;
        sample.value = value;
    }

    private void close(int channel, long nextStart) {
        Pending sample = pending[channel];
        sample.open = false;
        long end = Math.min(sample.end, nextStart);
        double kw = samples.channels().get(channel).unit().meanKw(sample.value, end - sample.start);
        if (nextStart > end && nextStart <= end + fillSeconds) {
            tally.filledGaps++;
            end = nextStart;
        }
        for (long from = sample.start; from < end; ) {
            Frame frame = frameAt(from);
            long to = Math.min(end, frame.startSecond + intervalSeconds);
            frame.coveredSeconds[channel] += (int) (to - from);
            // A running mean leaves a lone sample's value exactly as it was read.
            frame.meanKw[channel] +=
                    (kw - frame.meanKw[channel]) * ((double) (to - from) / frame.coveredSeconds[channel]);
            from = to;
        }
    }

    private Frame frameAt(long second) {
        if (lastFrame == null || second < lastFrame.startSecond || second >= lastFrame.startSecond + intervalSeconds) {
            long start = Recording.intervalAt(Instant.ofEpochSecond(second), samples.interval(), samples.zone())
                    .getEpochSecond();
            lastFrame = frames.computeIfAbsent(start, key -> new Frame(key, pending.length));
        }
        return lastFrame;
    }
}
