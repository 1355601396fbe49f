package org.feedertwin.twin.intake;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.intake.Inbox.OpenInterval;
import org.feedertwin.twin.intake.Inbox.Position;
import org.feedertwin.twin.intake.Inbox.Silence;
import org.jspecify.annotations.Nullable;

/**
 * Says when an interval is ready to be decided, and closes it.
 *
 * <p>An interval is complete when every awaited meter has covered it, and every element that reported its position in
 * the interval before has done so again. Under the event clock a later interval closes it too, but only once most meters
 * have reported that one: a single meter with a wrong clock cannot move the feeder's time.
 */
public final class Closing {
    /** A meter is missing once it has missed this many intervals in a row, which lost messages seldom explain. */
    private static final int MISSED = 3;

    private final Meters meters;
    private final Timetable timetable;
    private final Set<String> controlled;

    public Closing(Feeder feeder, Meters meters, Timetable timetable) {
        this.meters = meters;
        this.timetable = timetable;
        this.controlled = feeder.movingElements();
    }

    /** An interval's readings, and the inbox without them. */
    public record Closed(Telemetry telemetry, Inbox inbox) {}

    /** The start of an interval that its readings alone make ready. */
    public Optional<Instant> ready(Inbox inbox) {
        List<OpenInterval> open = inbox.open();
        for (int i = 0; i < open.size(); i++) {
            OpenInterval interval = open.get(i);
            if (timetable.wallClock()) {
                if (isComplete(inbox, interval)) {
                    return Optional.of(interval.start());
                }
            } else if (i > 0
                    ? hasQuorum(inbox, interval)
                    : isComplete(inbox, interval) && isBelievable(inbox, interval)) {
                return Optional.of(open.get(0).start());
            }
        }
        return Optional.empty();
    }

    /** The start of an interval, and when by the host's clock it is to be closed with whatever has come. */
    public record Deadline(Instant interval, Instant at) {}

    /**
     * The next deadline, if time alone can bring one.
     *
     * @param commanded the start of the interval that the latest decision covers
     */
    public Optional<Deadline> deadline(Inbox inbox, @Nullable Instant commanded) {
        OpenInterval oldest = inbox.open().isEmpty() ? null : inbox.open().get(0);
        if (!timetable.wallClock()) {
            return oldest != null && hasEnded(inbox, oldest) && isBelievable(inbox, oldest)
                    ? Optional.of(new Deadline(oldest.start(), oldest.heardAt().plus(timetable.quiet())))
                    : Optional.empty();
        }
        if (commanded == null) {
            return Optional.empty();
        }
        Instant regular = timetable.end(commanded).plus(timetable.grace());
        if (oldest != null && oldest.start().isBefore(commanded)) {
            // Just after a start: the interval before the first may still bring something better than fallbacks.
            Instant graceEnd = commanded.plus(timetable.grace());
            Instant quietEnd = oldest.heardAt().plus(timetable.quiet());
            Instant at = quietEnd.isAfter(graceEnd) ? quietEnd : graceEnd;
            return Optional.of(new Deadline(oldest.start(), at.isBefore(regular) ? at : regular));
        }
        return Optional.of(new Deadline(commanded, regular));
    }

    /** The interval to close at a deadline that has passed. Under the wall clock, those that were slept through are skipped. */
    public Instant overdue(Deadline deadline, Instant now) {
        Instant latest = timetable.floor(now.minus(timetable.grace())).minus(timetable.interval());
        return timetable.wallClock() && latest.isAfter(deadline.interval()) ? latest : deadline.interval();
    }

    private boolean hasEnded(Inbox inbox, OpenInterval oldest) {
        return inbox.open().stream().anyMatch(other -> other.start().equals(timetable.end(oldest.start())))
                || oldest.tallies().stream().anyMatch(tally -> tally.lastSecond() == timetable.seconds());
    }

    private boolean isBelievable(Inbox inbox, OpenInterval oldest) {
        Instant undecided = inbox.undecided();
        if (undecided == null || !oldest.start().isAfter(timetable.end(undecided))) {
            return true;
        }
        return hasQuorum(inbox, oldest) || inbox.open().size() == Intake.MOST_OPEN;
    }

    /** Every load, generator and device that has not been given up, and the net meters and sensors that report. */
    private Set<String> awaited(Inbox inbox) {
        Set<String> awaited = meters.all().stream().map(Meter::key).collect(Collectors.toCollection(HashSet::new));
        for (Silence silence : inbox.silences()) {
            if (silence.intervals() >= Silence.PATIENCE) {
                awaited.remove(silence.meter());
            } else if (meters.named(silence.meter()) != null) {
                awaited.add(silence.meter());
            }
        }
        return awaited;
    }

    /** Meters that have fallen silent still count, or the last one left could move the feeder's time by itself. */
    private boolean hasQuorum(Inbox inbox, OpenInterval interval) {
        return 2L * interval.tallies().size()
                > awaited(inbox).size()
                        + inbox.silences().stream()
                                .filter(silence -> silence.heard() && silence.intervals() >= Silence.PATIENCE)
                                .count();
    }

    private boolean isComplete(Inbox inbox, OpenInterval interval) {
        if (interval.tallies().size() < meters.all().size() - inbox.silences().size()
                || interval.tallies().stream().anyMatch(tally -> tally.p().seconds() < timetable.seconds())
                || awaited(inbox).stream().anyMatch(meter -> interval.search(meter) < 0)) {
            return false;
        }
        Instant start = interval.start();
        Set<String> awaited = reportingIn(inbox, start.minus(timetable.interval()));
        if (!inbox.experienced()) {
            awaited.addAll(controlled);
        }
        return reportingIn(inbox, start).containsAll(awaited);
    }

    private Set<String> reportingIn(Inbox inbox, Instant start) {
        return inbox.positions().stream()
                .filter(position -> timetable.floor(position.start()).equals(start))
                .map(Position::element)
                .collect(Collectors.toCollection(HashSet::new));
    }

    /** Closes the interval, and drops any before it. */
    public Closed close(Inbox inbox, Instant start) {
        Instant end = timetable.end(start);
        Map<String, Sample> samples = new HashMap<>();
        inbox.open().stream()
                .filter(interval -> interval.start().equals(start))
                .flatMap(interval -> interval.tallies().stream())
                .filter(tally -> meters.named(tally.meter()) != null)
                .forEach(tally -> samples.put(tally.meter(), tally.mean()));
        Set<String> expected = awaited(inbox);
        expected.addAll(samples.keySet());

        Map<String, Position> latest = new TreeMap<>();
        List<Position> kept = new ArrayList<>();
        for (Position position : inbox.positions()) {
            if (position.start().isBefore(end)) {
                latest.put(position.element(), position);
            } else {
                kept.add(position);
            }
        }
        SwitchingState standing = SwitchingState.NONE;
        SwitchingState fresh = SwitchingState.NONE;
        for (Position position : latest.values()) {
            if (!controlled.contains(position.element())) {
                standing = standing.then(position.state());
            } else if (!position.start().isBefore(start)) {
                fresh = fresh.then(position.state());
            }
        }
        kept.addAll(latest.values());
        kept.sort(Position.ORDER);

        // A silence of the whole feeder says nothing about any one meter.
        List<Silence> silences = samples.isEmpty() ? inbox.silences() : silences(inbox, samples.keySet());
        List<OpenInterval> open = inbox.restartedAt(end).open();
        return new Closed(
                new Telemetry(
                        start,
                        samples,
                        expected.size(),
                        standing,
                        fresh,
                        silences.stream()
                                .filter(silence -> silence.heard() && silence.intervals() >= MISSED)
                                .map(Silence::meter)
                                .toList()),
                new Inbox(
                        inbox.newest(),
                        end,
                        inbox.experienced() || !samples.isEmpty(),
                        open,
                        kept,
                        silences,
                        past(inbox, new PastInterval(start, samples, List.of()), silences)));
    }

    /** An interval is kept only where some load is never heard in time, since only there can late readings add much. */
    private List<PastInterval> past(Inbox inbox, PastInterval closed, List<Silence> silences) {
        boolean lacking = !closed.samples().isEmpty()
                && silences.stream()
                        .filter(silence -> silence.intervals() >= Silence.PATIENCE)
                        .map(silence -> meters.named(silence.meter()))
                        .anyMatch(meter -> meter != null
                                && meter.kind() == Meter.Kind.LOAD
                                && !closed.samples().containsKey(Meters.siteKey(meter)));
        List<PastInterval> kept = Stream.concat(
                        inbox.past().stream()
                                .filter(old -> old.start().isBefore(closed.start())
                                        && old.start().plus(PastInterval.KEPT).isAfter(closed.start())),
                        lacking ? Stream.of(closed) : Stream.empty())
                .toList();
        return kept.subList(
                Math.max(
                        0,
                        kept.size()
                                - PastInterval.MOST_SAMPLES
                                        / Math.max(1, meters.all().size())),
                kept.size());
    }

    /** The latest positions of the elements that no control moves, among those reported from after one time until another. */
    public SwitchingState moved(Inbox inbox, Instant after, Instant until) {
        return inbox.positions().stream()
                .filter(position -> !controlled.contains(position.element())
                        && position.start().isAfter(after)
                        && position.start().isBefore(until))
                .map(Position::state)
                .reduce(SwitchingState.NONE, SwitchingState::then);
    }

    private List<Silence> silences(Inbox inbox, Set<String> heard) {
        Map<String, Silence> silences = new TreeMap<>();
        meters.all().forEach(meter -> silences.put(meter.key(), new Silence(meter.key(), 0, inbox.experienced())));
        inbox.silences().stream()
                .filter(silence -> meters.named(silence.meter()) != null)
                .forEach(silence -> silences.put(silence.meter(), silence));
        silences.replaceAll((key, silence) ->
                new Silence(key, Math.min(Silence.PATIENCE, silence.intervals() + 1), silence.heard()));
        for (String key : heard) {
            Meter meter = Objects.requireNonNull(meters.named(key));
            silences.remove(key);
            if (meter.kind() == Meter.Kind.SITE || meter.kind() == Meter.Kind.BRANCH) {
                silences.put(key, new Silence(key, 0, true));
            }
            // A net meter stands for its load, which need not be waited for as well.
            silences.computeIfPresent(
                    meters.behind(meter).key(),
                    (load, silence) ->
                            meter.kind() == Meter.Kind.SITE ? new Silence(load, Silence.PATIENCE, false) : silence);
        }
        return List.copyOf(silences.values());
    }
}
