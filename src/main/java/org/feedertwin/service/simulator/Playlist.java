package org.feedertwin.service.simulator;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Iterator;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Recording.Interval;

/** A recording's intervals, one at a time, moved by whole days where it must repeat or play in the present. */
public final class Playlist implements AutoCloseable {
    private final Recording recording;
    private final boolean endless;
    private Stream<Interval> pass = Stream.empty();
    private Iterator<Interval> rest = Collections.emptyIterator();
    private Duration shift = Duration.ZERO;
    private Instant notBefore = Instant.MIN;
    private boolean moveToNotBefore;
    private long left;
    private int passes;

    private Playlist(Recording recording, boolean endless, long most) {
        this.recording = recording;
        this.endless = endless;
        left = most;
    }

    /** As recorded, from {@code from} on; an endless one then begins again on the following day. */
    public static Playlist recorded(Recording recording, Instant from, boolean endless, long most) {
        var playlist = new Playlist(recording, endless, most);
        playlist.notBefore = from;
        return playlist;
    }

    /** Endless, and beginning with the interval that ended last, at the same time of day as it was recorded. */
    public static Playlist present(Recording recording, Duration interval, Instant now, long most) {
        Playlist playlist =
                recorded(recording, now.minus(interval.multipliedBy(2)).plusNanos(1), true, most);
        playlist.moveToNotBefore = true;
        return playlist;
    }

    Optional<Interval> next() {
        while (left > 0 && (rest.hasNext() || beginAgain())) {
            Interval recorded = rest.next();
            if (moveToNotBefore) {
                long days = Math.floorDiv(ChronoUnit.SECONDS.between(recorded.start(), notBefore), 86_400L);
                shift = Duration.ofDays(days);
                moveToNotBefore = false;
            }
            Instant start = recorded.start().plus(shift);
            if (!start.isBefore(notBefore)) {
                left--;
                notBefore = start.plusSeconds(1);
                return Optional.of(new Interval(start, recorded.conditions(), recorded.steps()));
            }
        }
        return Optional.empty();
    }

    private boolean beginAgain() {
        if (passes > 0 && !endless) {
            return false;
        }
        pass.close();
        pass = recording.intervals();
        rest = pass.iterator();
        if (passes++ > 0) {
            try (Stream<Interval> again = recording.intervals()) {
                // The first shift that puts the whole recording after what has been played.
                again.findFirst()
                        .ifPresent(first -> shift = Duration.ofDays(Math.max(
                                shift.toDays() + 1,
                                Math.floorDiv(ChronoUnit.SECONDS.between(first.start(), notBefore) - 1, 86_400L) + 1)));
            }
        }
        return rest.hasNext();
    }

    @Override
    public void close() {
        pass.close();
    }
}
