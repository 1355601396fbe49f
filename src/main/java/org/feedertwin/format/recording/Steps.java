package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;

/**
 * How long each sample lasts, in a file that gives only times. It is the spacing of the channel's latest run of evenly
 * spaced samples, so that a meter may change its interval; with no such run, the commonest spacing.
 */
final class Steps {
    /** The length of a sample that is a snapshot, and stands only for the interval that it is in. */
    static final int INSTANT = 1;

    private static final int RUN = 8;
    private static final int HOUR = 3600;
    private static final int LONGEST_POWER_STEP = 3 * HOUR;
    private static final int LONGEST_ENERGY_STEP = 25 * HOUR;

    /** The spacings of one channel. */
    private static final class Spacing {
        private final Map<Integer, Long> counts = new TreeMap<>();
        private final TreeMap<Long, Integer> runs = new TreeMap<>();
        private int longest;
        private long first = Long.MAX_VALUE;
        private long previous = Long.MIN_VALUE;
        private long runStart;
        private int runStep;
        private long runLength;
        private int step;

        private void add(long time) {
            long apart = previous == Long.MIN_VALUE ? 0 : time - previous;
            if (apart > 0) {
                int seconds = (int) Math.min(longest + 1L, apart < 270 ? apart : (apart + 30) / 60 * 60);
                if (seconds != runStep) {
                    endRun();
                    runStart = previous;
                    runStep = seconds;
                }
                runLength++;
            }
            first = Math.min(first, time);
            previous = time;
        }

        /** With no run, a channel is taken to have gaps rather than another step than the file's usual one. */
        private int firstStep(int usual) {
            if (!runs.isEmpty()) {
                return runs.firstEntry().getValue();
            }
            boolean sparse = counts.values().stream().allMatch(count -> count < 2);
            return sparse || (counts.containsKey(usual) && usual < commonest(counts)) ? usual : commonest(counts);
        }

        private void endRun() {
            if (runLength > 0 && runStep <= longest) {
                counts.merge(runStep, runLength, Long::sum);
                if (runLength >= RUN && (runs.isEmpty() || runs.lastEntry().getValue() != runStep)) {
                    runs.put(runStart, runStep);
                }
            }
            runLength = 0;
        }
    }

    private final Spacing[] spacings;
    private final boolean endLabels;

    Steps(Path file, SampleStore store, List<Channel> channels, ReaderContext.Layout layout, Duration interval) {
        endLabels = layout.endLabels();
        spacings = new Spacing[channels.size()];
        for (int channel = 0; channel < spacings.length; channel++) {
            spacings[channel] = new Spacing();
            spacings[channel].longest = channels.get(channel).unit().isEnergy()
                    ? LONGEST_ENERGY_STEP
                    : Math.max(LONGEST_POWER_STEP, (int) interval.toSeconds());
        }
        Duration given = layout.step();
        if (given != null) {
            Stream.of(spacings).forEach(spacing -> spacing.step = (int) given.toSeconds());
            return;
        }
        for (long bucket : store.bucketStarts()) {
            store.visit(bucket, (channel, time, seconds, value) -> spacings[channel].add(time));
        }
        Map<Integer, Long> overall = new TreeMap<>();
        for (Spacing spacing : spacings) {
            spacing.endRun();
            spacing.counts.forEach((step, count) -> overall.merge(step, count, Long::sum));
        }
        int usual = commonest(overall);
        for (int channel = 0; channel < spacings.length; channel++) {
            Spacing spacing = spacings[channel];
            spacing.step = spacing.firstStep(usual);
            boolean energy = channels.get(channel).unit().isEnergy();
            boolean regular = spacing.counts.getOrDefault(spacing.step, 0L) > 1;
            if (!energy && !regular && spacing.step > Math.max(HOUR, interval.toSeconds())) {
                spacing.step = INSTANT;
            }
            if (energy && overall.isEmpty()) {
                throw new InputException(
                        file, "the times do not show how long each energy reading lasts; give --step-minutes");
            }
        }
    }

    /** Of equally common spacings the shortest, since the others may be gaps. */
    private static int commonest(Map<Integer, Long> counts) {
        return counts.isEmpty()
                ? INSTANT
                : Collections.max(counts.entrySet(), Map.Entry.comparingByValue())
                        .getKey();
    }

    int secondsAt(int channel, long time) {
        Spacing spacing = spacings[channel];
        Map.Entry<Long, Integer> run =
                spacing.runs.size() < 2 ? null : spacing.runs.floorEntry(endLabels ? time - 1 : time);
        return run == null ? spacing.step : run.getValue();
    }

    /** Whether the times run from one step after midnight up to a midnight. */
    boolean looksLabelledByEnd(ZoneId clock) {
        Spacing spacing = spacings[0];
        return spacing.first < spacing.previous
                && secondOfDay(spacing.first, clock) == spacing.step
                && secondOfDay(spacing.previous, clock) == 0;
    }

    private static int secondOfDay(long epochSecond, ZoneId clock) {
        return LocalTime.ofInstant(Instant.ofEpochSecond(epochSecond), clock).toSecondOfDay();
    }

    /** Every length that a sample has, shortest first. */
    SortedSet<Integer> all() {
        SortedSet<Integer> all = new TreeSet<>();
        for (Spacing spacing : spacings) {
            all.add(spacing.step);
            all.addAll(spacing.runs.values());
        }
        return all;
    }
}
