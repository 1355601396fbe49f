package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.Duration;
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
    private static final int LONGEST_POWER_STEP = 3 * 3600;
    private static final int LONGEST_ENERGY_STEP = 25 * 3600;

    /** The spacings of one channel. */
    private static final class Spacing {
        private final Map<Integer, Long> counts = new TreeMap<>();
        private final TreeMap<Long, Integer> runs = new TreeMap<>();
        private int longest;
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
            previous = time;
        }

        /** Too few samples to tell a step from a gap, so that the other channels must. */
        private boolean isSparse() {
            return counts.values().stream().allMatch(count -> count < 2);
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

    Steps(Path file, SampleStore store, List<Channel> channels, Intake.Layout layout, Duration interval) {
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
        for (int channel = 0; channel < spacings.length; channel++) {
            Spacing spacing = spacings[channel];
            Map<Integer, Long> counts = spacing.isSparse() ? overall : spacing.counts;
            spacing.step = spacing.runs.isEmpty()
                    ? commonest(counts)
                    : spacing.runs.firstEntry().getValue();
            if (spacing.step == INSTANT
                    && overall.isEmpty()
                    && channels.get(channel).unit().isEnergy()) {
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
