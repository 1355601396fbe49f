package org.feedertwin.cli.option;

import java.time.Instant;
import java.time.ZoneId;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.recording.Times;
import org.feedertwin.network.Recording;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --from} and {@code --to}, which choose a stretch of intervals. */
public final class PeriodFlags {
    private static final Instant EARLIEST = Instant.parse("1900-01-01T00:00:00Z");

    @Option(names = "--from", paramLabel = "TIME", description = "Leave out the intervals that start before this.")
    private @Nullable String from;

    @Option(names = "--to", paramLabel = "TIME", description = "Leave out those that start at this time or later.")
    private @Nullable String to;

    /** The intervals that start at {@code first} or later, and before {@code until}. */
    public record Period(Instant first, Instant until) {
        public Recording of(Recording whole) {
            return () -> whole.intervals()
                    .dropWhile(interval -> interval.start().isBefore(first))
                    .takeWhile(interval -> interval.start().isBefore(until));
        }
    }

    public boolean isGiven() {
        return from != null || to != null;
    }

    public Period period(ZoneId zone) {
        var period = new Period(time("--from", from, zone, EARLIEST), time("--to", to, zone, Instant.MAX));
        if (!period.first().isBefore(period.until())) {
            throw new InputException("--to must be after --from");
        }
        return period;
    }

    private static Instant time(String option, @Nullable String text, ZoneId zone, Instant usual) {
        return text == null ? usual : Times.parse(text, zone, cause -> new InputException(option + ": " + cause));
    }

    /** How many of a recording's intervals lie in the period, which must be some. */
    public long count(LoadedRecording whole, ZoneId zone) {
        long count = whole.count();
        if (isGiven()) {
            try (Stream<Recording.Interval> intervals = period(zone).of(whole).intervals()) {
                count = intervals.count();
            }
        }
        if (count == 0) {
            throw new InputException("--from and --to leave no interval of the recording, which runs from "
                    + Times.format(whole.first(), zone) + " to " + Times.format(whole.last(), zone));
        }
        return count;
    }
}
