package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.jspecify.annotations.Nullable;

/**
 * Turns a zone's wall-clock times into instants. Samples near a change of the clocks are held back until the whole
 * file has been seen, since only then is it known whether it gives the repeated hour once or twice.
 */
final class WallClock {
    private record Change(ZoneOffsetTransition transition, int channel) {}

    private record Held(long localSecond, double value, long line) {}

    private final ZoneId zone;
    private final ZoneRules rules;
    private final boolean endLabels;
    private final SampleStore store;
    private final Map<Change, List<Held>> held = new LinkedHashMap<>();

    // Strictly between these wall-clock times, the offset is the one given.
    private long steadyFrom;
    private long steadyTo;
    private int offsetSeconds;

    private long earliest = Long.MAX_VALUE;
    private long latest = Long.MIN_VALUE;
    private long previous;
    private long forwardSteps;
    private boolean paddedWithZeros;

    WallClock(ZoneId zone, boolean endLabels, SampleStore store) {
        this.zone = zone;
        this.rules = zone.getRules();
        this.endLabels = endLabels;
        this.store = store;
    }

    /** A missing value, NaN, still takes its place in a repeated hour. */
    void add(int channel, long localSecond, double value, long line) {
        forwardSteps += isUsed() ? Long.signum(localSecond - previous) : 0;
        previous = localSecond;
        earliest = Math.min(earliest, localSecond);
        latest = Math.max(latest, localSecond);
        ZoneOffsetTransition near = localSecond > steadyFrom && localSecond < steadyTo ? null : locate(localSecond);
        if (near != null) {
            held.computeIfAbsent(new Change(near, channel), key -> new ArrayList<>())
                    .add(new Held(localSecond, value, line));
        } else {
            keep(channel, localSecond - offsetSeconds, value);
        }
    }

    boolean isUsed() {
        return earliest <= latest;
    }

    /** The change that a time lies in or on the edge of; else null, with the steady stretch around it remembered. */
    private @Nullable ZoneOffsetTransition locate(long localSecond) {
        Instant time = LocalDateTime.ofEpochSecond(localSecond, 0, ZoneOffset.UTC)
                .atZone(zone)
                .toInstant();
        ZoneOffsetTransition before = rules.previousTransition(time.plusSeconds(1));
        ZoneOffsetTransition after = rules.nextTransition(time);
        steadyFrom = before == null ? Long.MIN_VALUE : high(before);
        steadyTo = after == null ? Long.MAX_VALUE : low(after);
        offsetSeconds = rules.getOffset(time).getTotalSeconds();
        return localSecond <= steadyFrom ? before : localSecond >= steadyTo ? after : null;
    }

    /**
     * Places the samples that were held back.
     *
     * @param fixedSlots whether the layout is known to have the same wall-clock slots every day
     */
    void finish(Path file, List<Channel> channels, boolean fixedSlots, Findings findings) {
        Set<LocalDate> shortDays = new TreeSet<>();
        Set<LocalDate> longDays = new TreeSet<>();
        held.forEach((change, samples) -> {
            if (change.transition().isGap() && skipHour(file, change, samples, fixedSlots)) {
                shortDays.add(change.transition().getDateTimeBefore().toLocalDate());
            }
        });
        held.forEach((change, samples) -> {
            boolean summed = fixedSlots
                    || paddedWithZeros
                    || channels.get(change.channel()).unit().isEnergy();
            if (change.transition().isOverlap() && repeatHour(change, samples, summed ? 0.5 : 1)) {
                longDays.add(change.transition().getDateTimeBefore().toLocalDate());
            }
        });
        if (!shortDays.isEmpty()) {
            findings.note("The rows for the hour that the clocks skipped on " + list(shortDays) + " are left out.");
        }
        if (!longDays.isEmpty()) {
            String once = "The hour that the clocks repeated on " + list(longDays) + " is in the file once";
            if (fixedSlots || paddedWithZeros) {
                findings.note(once + "; its energy is shared between the two.");
            } else {
                findings.warn(once + ", and is spread over both. If the file keeps standard time, give --timezone "
                        + standardOffset() + ".");
            }
        }
    }

    /** Whether the file has rows for the hour that never was. */
    private boolean skipHour(Path file, Change change, List<Held> samples, boolean fixedSlots) {
        long low = low(change.transition());
        long high = high(change.transition());
        boolean lowIsLabel = endLabels && count(samples, low) > 0;
        boolean skipped = false;
        for (Held sample : samples) {
            if (sample.localSecond() == (lowIsLabel ? low : high)) {
                keep(change.channel(), change.transition().toEpochSecond(), sample.value());
            } else if (Math.abs(sample.value()) > 0 && !fixedSlots) {
                throw new InputException(
                        file,
                        sample.line(),
                        LocalDateTime.ofEpochSecond(sample.localSecond(), 0, ZoneOffset.UTC) + " has a reading, but in "
                                + zone + " the clocks skipped that time. If the file keeps standard time all year,"
                                + " give --timezone " + standardOffset());
            } else {
                skipped = true;
                paddedWithZeros |= sample.value() == 0;
            }
        }
        return skipped;
    }

    /** Whether the hour is there only once, and so was spread over both. */
    private boolean repeatHour(Change change, List<Held> samples, double share) {
        long low = low(change.transition());
        long high = high(change.transition());
        int before = change.transition().getOffsetBefore().getTotalSeconds();
        int after = change.transition().getOffsetAfter().getTotalSeconds();
        // Labels at the end name the moment of the change by either clock, so one edge belongs to the hour.
        long outside = endLabels && count(samples, low) < 2 ? low : high;
        boolean twice = samples.stream().map(Held::localSecond).distinct().count() < samples.size();
        boolean spread = !twice && earliest < low && latest >= high;
        if (forwardSteps < 0 && twice) {
            Collections.reverse(samples);
        }
        Set<Long> seen = new HashSet<>();
        for (Held sample : samples) {
            long local = sample.localSecond();
            if (local == outside) {
                keep(change.channel(), local - (outside == low ? before : after), sample.value());
            } else if (spread) {
                keep(change.channel(), local - before, share * sample.value());
                keep(change.channel(), local - after, share * sample.value());
            } else {
                keep(change.channel(), local - (seen.add(local) ? before : after), sample.value());
            }
        }
        return spread && count(samples, outside) < samples.size();
    }

    private void keep(int channel, long epochSecond, double value) {
        if (!Double.isNaN(value)) {
            store.add(channel, epochSecond, 0, value);
        }
    }

    private ZoneOffset standardOffset() {
        return rules.getStandardOffset(Instant.ofEpochSecond(latest));
    }

    private static long count(List<Held> samples, long localSecond) {
        return samples.stream()
                .filter(sample -> sample.localSecond() == localSecond)
                .count();
    }

    private static long low(ZoneOffsetTransition change) {
        return change.toEpochSecond()
                + Math.min(
                        change.getOffsetBefore().getTotalSeconds(),
                        change.getOffsetAfter().getTotalSeconds());
    }

    private static long high(ZoneOffsetTransition change) {
        return low(change) + change.getDuration().abs().toSeconds();
    }

    private static String list(Set<LocalDate> days) {
        return Names.list(days.stream().map(LocalDate::toString).toList());
    }
}
