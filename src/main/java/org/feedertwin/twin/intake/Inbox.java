package org.feedertwin.twin.intake;

import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/**
 * Readings that wait for a decision.
 *
 * @param newest the end of the newest reading taken
 * @param undecided the start of the first interval whose readings are not late; null while any would do
 * @param experienced whether an interval with readings has been closed
 * @param open unfinished intervals, oldest first
 * @param positions of switches, taps and capacitors, by element and then time: those not yet used, and the last used
 * @param silences the meters that missed the last interval, and the net meters and sensors that are known
 * @param past recent intervals for which late readings may come, oldest first
 */
public record Inbox(
        @Nullable Instant newest,
        @Nullable Instant undecided,
        boolean experienced,
        List<OpenInterval> open,
        List<Position> positions,
        List<Silence> silences,
        List<PastInterval> past) {
    public static final Inbox EMPTY = new Inbox(null, null, false, List.of(), List.of(), List.of());

    /**
     * @param heardAt when its latest reading came, by the host's clock
     * @param tallies in the order of their meters' keys
     */
    public record OpenInterval(Instant start, Instant heardAt, List<Tally> tallies) {
        public OpenInterval {
            tallies = List.copyOf(tallies);
        }

        /** As {@link Collections#binarySearch}. */
        int search(String meter) {
            return Collections.binarySearch(tallies, Tally.empty(meter), Comparator.comparing(Tally::meter));
        }
    }

    /** One report from the element with this {@code class.name}. */
    public record Position(String element, Instant start, SwitchingState state) {
        static final Comparator<Position> ORDER =
                Comparator.comparing(Position::element).thenComparing(Position::start);
    }

    /**
     * @param intervals that it has missed in a row, up to {@link #PATIENCE}
     * @param heard whether it has ever reported
     */
    public record Silence(String meter, int intervals, boolean heard) {

        /** A meter that has missed this many intervals in a row is no longer waited for. */
        static final int PATIENCE = 6;

        public Silence(String meter, int intervals) {
            this(meter, intervals, false);
        }
    }

    public Inbox {
        open = List.copyOf(open);
        positions = List.copyOf(positions);
        silences = List.copyOf(silences);
        past = past == null ? List.of() : List.copyOf(past);
    }

    public Inbox(
            @Nullable Instant newest,
            @Nullable Instant undecided,
            boolean experienced,
            List<OpenInterval> open,
            List<Position> positions,
            List<Silence> silences) {
        this(newest, undecided, experienced, open, positions, silences, List.of());
    }

    boolean recalls(Instant intervalStart) {
        return past.stream().anyMatch(interval -> interval.start().equals(intervalStart));
    }

    Inbox withPast(List<PastInterval> changed) {
        return new Inbox(newest, undecided, experienced, open, positions, silences, changed);
    }

    /** Once its late readings have been learnt from, they count as known. */
    public Inbox withLateLearnt() {
        return withPast(past.stream()
                .map(interval -> interval.late().isEmpty()
                        ? interval
                        : new PastInterval(interval.start(), interval.whole().samples(), List.of()))
                .toList());
    }

    /** Open only to readings from {@code start} on. */
    public Inbox restartedAt(Instant start) {
        return new Inbox(
                newest,
                start,
                experienced,
                open.stream()
                        .filter(interval -> !interval.start().isBefore(start))
                        .toList(),
                positions,
                silences,
                past);
    }

    /** A meter that had been given up, and reports just after the decision, is waited for again. */
    Inbox awaiting(Meter late) {
        String meter = late.key();
        Optional<Silence> own = silences.stream()
                .filter(silence -> silence.meter().equals(meter))
                .findFirst();
        // A net meter or a sensor is unknown until it is heard; any other that has no silence was heard in time.
        boolean unknown = own.isEmpty() && (late.kind() == Meter.Kind.SITE || late.kind() == Meter.Kind.BRANCH);
        if (!unknown
                && own.filter(silence -> silence.intervals() >= Silence.PATIENCE)
                        .isEmpty()) {
            return this;
        }
        return new Inbox(
                newest,
                undecided,
                experienced,
                open,
                positions,
                Stream.concat(
                                silences.stream()
                                        .filter(silence -> !silence.meter().equals(meter)),
                                Stream.of(new Silence(meter, 1, true)))
                        .toList(),
                past);
    }

    boolean hasDecided(Instant intervalStart) {
        return undecided != null && intervalStart.isBefore(undecided);
    }

    Inbox withOpen(List<OpenInterval> changed, Instant readingEnd) {
        Instant latest = newest == null || readingEnd.isAfter(newest) ? readingEnd : newest;
        return new Inbox(latest, undecided, experienced, changed, positions, silences, past);
    }

    Inbox withPositions(List<Position> changed) {
        return new Inbox(newest, undecided, experienced, open, changed, silences, past);
    }
}
