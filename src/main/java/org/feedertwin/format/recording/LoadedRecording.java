package org.feedertwin.format.recording;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.jspecify.annotations.Nullable;

/**
 * A recording that has been read to its end without fault, so that a pass over it cannot fail half way.
 *
 * @param dated false for a curve or load shapes, which are laid on a nominal year
 * @param notes how the file was understood
 * @param warnings what was skipped or assumed, or looks wrong
 */
public record LoadedRecording(
        Recording recording, RecordingSummary summary, boolean dated, List<String> notes, List<String> warnings)
        implements Recording {

    public LoadedRecording {
        notes = List.copyOf(notes);
        warnings = List.copyOf(warnings);
    }

    /** Intervals in which nothing was read are left out. Several threads may each make a pass at once. */
    @Override
    public Stream<Interval> intervals() {
        return recording.intervals();
    }

    public long count() {
        return summary.intervals();
    }

    /** The start of the first interval. */
    public Instant first() {
        return summary.first();
    }

    /** The start of the last interval. */
    public Instant last() {
        return summary.last();
    }

    /**
     * The interval that a time lies in.
     *
     * @param at a date and time; a time of day, if the recording has it only once; or null, if it has one interval
     */
    public Interval at(@Nullable String at, Feeder feeder) {
        ZoneId zone = feeder.site().timezone();
        Duration length = feeder.rules().interval();
        String span = count() + " intervals, from " + Times.format(first(), zone) + " to " + Times.format(last(), zone);
        if (at == null && count() > 1) {
            throw new InputException("the readings hold " + span + "; choose one with --at");
        }
        Instant time = at == null ? first() : instant(at, zone, length, span);
        try (Stream<Interval> intervals = intervals()) {
            return intervals
                    .filter(interval -> interval.start().plus(length).isAfter(time))
                    .findFirst()
                    .filter(interval -> !interval.start().isAfter(time))
                    .orElseThrow(() -> new InputException("--at: there is no reading for " + Times.format(time, zone)
                            + "; the readings hold " + span));
        }
    }

    private Instant instant(String at, ZoneId zone, Duration length, String span) {
        long secondOfDay = WrittenTime.secondOfDay(at);
        Instant end = last().plus(length);
        if (secondOfDay < 0) {
            Instant time = Times.parse(at, zone, cause -> new InputException("--at: " + cause));
            return dated ? time : ShapeRecording.onNominalYear(time, zone, Duration.between(first(), end));
        }
        ZonedDateTime time = first().atZone(zone).with(LocalTime.ofSecondOfDay(secondOfDay % 86_400));
        time = time.toInstant().isBefore(first()) ? time.plusDays(1) : time;
        if (time.plusDays(1).toInstant().isBefore(end)) {
            throw new InputException("--at needs a date too, since the readings hold " + span);
        }
        return time.toInstant();
    }
}
