package org.feedertwin.twin.intake;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.intake.Admission.Verdict;
import org.feedertwin.twin.intake.Inbox.OpenInterval;
import org.feedertwin.twin.intake.Inbox.Position;
import org.feedertwin.twin.message.Reading;
import org.feedertwin.twin.message.Refusal;
import org.feedertwin.twin.message.Refusal.Reason;

/** Checks each reading and files it under its interval. A corrected reading replaces the first. */
public final class Intake {
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(2);
    private static final Duration EVENT_LEAD = Duration.ofDays(1);
    private static final Instant EARLIEST = Instant.parse("1900-01-01T00:00:00Z");
    static final int MOST_OPEN = 6;

    private static final int MOST_POSITIONS = 8;
    private static final int LATE_INTERVALS = 4;
    private static final int LONGEST_NAME = 60;

    private final Network network;
    private final Meters meters;
    private final Timetable timetable;
    private final Plausibility plausibility;

    public Intake(Feeder feeder, Meters meters, Timetable timetable) {
        this.network = feeder.network();
        this.meters = meters;
        this.timetable = timetable;
        this.plausibility = new Plausibility(feeder);
    }

    public Admission admit(Inbox inbox, Instant now, Reading reading) {
        Instant horizon = horizon(inbox, now);
        if (reading.start().isAfter(horizon)) {
            String message = "start is " + reading.start() + ", in the future: the time here is " + now;
            return Admission.refused(inbox, reading, Reason.FUTURE_TIME, message);
        }
        if (reading.start().isBefore(EARLIEST)) {
            return Admission.refused(inbox, reading, Reason.TOO_OLD, "start is " + reading.start() + ", before 1900");
        }
        return reading instanceof Reading.Power power ? admitPower(inbox, now, power) : admitPosition(inbox, reading);
    }

    private Instant horizon(Inbox inbox, Instant now) {
        if (timetable.wallClock()) {
            Duration half = timetable.interval().dividedBy(2);
            return now.plus(half.compareTo(CLOCK_SKEW) < 0 ? half : CLOCK_SKEW);
        }
        // A simulation may run ahead of the host's clock, but only step by step.
        Instant reached = inbox.undecided();
        return (reached != null && reached.isAfter(now) ? reached : now).plus(EVENT_LEAD);
    }

    private Admission admitPower(Inbox inbox, Instant now, Reading.Power reading) {
        Meter meter = meters.named(reading.device());
        if (meter == null) {
            return unknownMeter(inbox, reading);
        }
        Refusal refusal = plausibility.check(meter, reading);
        if (refusal != null) {
            return new Admission(inbox, Verdict.REFUSED, refusal);
        }
        Double minutes = reading.minutes();
        Instant from = Instant.ofEpochSecond(reading.start().plusMillis(500).getEpochSecond());
        Instant to = from.plusSeconds(minutes == null ? timetable.seconds() : Math.round(minutes * 60));
        if (timetable.wallClock()
                && !inbox.recalls(timetable.floor(from))
                && to.plus(timetable.interval().multipliedBy(LATE_INTERVALS)).isBefore(now)) {
            String message = "it ended at " + to + ", too long ago to act on: the time here is " + now;
            return Admission.refused(inbox, reading, Reason.TOO_OLD, message);
        }
        Instant last = timetable.floor(to.minusSeconds(1));
        if (timetable.wallClock()
                ? to.isAfter(horizon(inbox, now))
                : last.isAfter(timetable.end(horizon(inbox, now)))) {
            String message = "it ends at " + to + ", in the future: the time here is " + now
                    + "; start must name the beginning of a time that has passed";
            return Admission.refused(inbox, reading, Reason.FUTURE_TIME, message);
        }
        Admission whole = file(inbox, now, meter, reading, from, to);
        List<Meter> phases =
                meter.kind() == Meter.Kind.BRANCH && meter.connection().pairs().size() > 1
                        ? Meters.phasesOf(meter)
                        : List.of();
        Inbox filed = whole.inbox();
        for (int k = 0;
                k < phases.size() && reading.pPhaseKw().size() == phases.size() && whole.verdict() == Verdict.ACCEPTED;
                k++) {
            Double volts = reading.vPhaseVolts().size() == phases.size()
                    ? reading.vPhaseVolts().get(k)
                    : null;
            var part = new Reading.Power(
                    reading.device(),
                    reading.start(),
                    minutes,
                    reading.pPhaseKw().get(k),
                    null,
                    volts,
                    List.of(),
                    null);
            filed = file(filed, now, phases.get(k), part, from, to).inbox();
        }
        return new Admission(filed, whole.verdict(), whole.refusal());
    }

    private Admission file(Inbox inbox, Instant now, Meter meter, Reading.Power reading, Instant from, Instant to) {
        Instant last = timetable.floor(to.minusSeconds(1));
        // Of a reading that spans several intervals, only the last two can still matter.
        Admission earlier = from.isBefore(last)
                ? file(inbox, now, new Piece(meter, reading, last.minus(timetable.interval()), from, last))
                : Admission.of(inbox, Verdict.LATE);
        Admission later = file(earlier.inbox(), now, new Piece(meter, reading, last, from, to));
        return earlier.verdict() == Verdict.ACCEPTED ? Admission.of(later.inbox(), Verdict.ACCEPTED) : later;
    }

    private record Piece(Meter meter, Reading.Power reading, Instant interval, Instant from, Instant to) {
        int second(Instant time) {
            return (int) Math.max(0, time.getEpochSecond() - interval.getEpochSecond());
        }
    }

    private Admission file(Inbox inbox, Instant now, Piece piece) {
        Instant start = piece.interval();
        if (inbox.hasDecided(start)
                || (timetable.wallClock()
                        && !timetable.end(timetable.end(start)).isAfter(now))) {
            boolean justMissed =
                    timetable.end(start).equals(inbox.undecided()) && piece.to().equals(inbox.undecided());
            Inbox told = inbox.withPast(inbox.past().stream()
                    .map(past -> past.start().equals(start)
                            ? past.plus(
                                    piece.meter().key(),
                                    piece.reading(),
                                    piece.second(piece.from()),
                                    piece.second(piece.to()))
                            : past)
                    .toList());
            return Admission.of(justMissed ? told.awaiting(piece.meter()) : told, Verdict.LATE);
        }
        List<OpenInterval> open = new ArrayList<>(inbox.open());
        OpenInterval interval = open.stream()
                .filter(candidate -> candidate.start().equals(start))
                .findFirst()
                .orElseGet(() -> new OpenInterval(start, now, List.of()));
        int place = interval.search(piece.meter().key());
        Tally tally = place < 0
                ? Tally.empty(piece.meter().key())
                : interval.tallies().get(place);
        int from = piece.second(piece.from());
        int to = piece.second(piece.to());
        Tally grown = tally.taking(piece.reading(), from, to);
        if (grown.equals(tally)) {
            return Admission.of(inbox, Verdict.DUPLICATE);
        }
        if (grown.isFragmented()) {
            String message = "its interval already has " + Tally.MOST_SPANS + " separate pieces from this meter";
            return Admission.refused(inbox, piece.reading(), Reason.TOO_MANY, message);
        }
        List<Tally> tallies = new ArrayList<>(interval.tallies());
        if (place < 0) {
            tallies.add(-place - 1, grown);
        } else {
            tallies.set(place, grown);
        }
        OpenInterval changed = new OpenInterval(start, now, tallies);
        open.removeIf(old -> old.start().equals(start));
        if (open.size() == MOST_OPEN) {
            // Strays from a meter with a wrong clock must not keep the real readings out.
            open.remove(Collections.min(
                    open,
                    Comparator.comparingInt((OpenInterval old) -> old.tallies().size())
                            .thenComparing(OpenInterval::start, Comparator.reverseOrder())));
        }
        open.add(changed);
        open.sort(Comparator.comparing(OpenInterval::start));
        return Admission.of(inbox.withOpen(open, piece.to()), Verdict.ACCEPTED);
    }

    private Admission unknownMeter(Inbox inbox, Reading reading) {
        String name = reading.device();
        if (meters.isAmbiguous(name)) {
            String message =
                    "a load and a generator are both named " + quoted(name) + ": write load. or generator. first";
            return Admission.refused(inbox, reading, Reason.UNKNOWN_DEVICE, message);
        }
        return isElement(name)
                ? Admission.refused(
                        inbox,
                        reading,
                        Reason.WRONG_KIND,
                        quoted(name) + " is part of the network; only line.NAME and transformer.NAME can report power")
                : Admission.refused(
                        inbox,
                        reading,
                        Reason.UNKNOWN_DEVICE,
                        "the feeder has no load or device named " + quoted(name));
    }

    private boolean isElement(String name) {
        return network.elements().stream()
                .anyMatch(element ->
                        name.equalsIgnoreCase(element.name()) || name.equalsIgnoreCase(element.qualifiedName()));
    }

    private static String quoted(String name) {
        return "'" + shortened(name) + "'";
    }

    private static String shortened(String name) {
        String shown = name.length() > LONGEST_NAME ? name.substring(0, LONGEST_NAME) + "..." : name;
        return shown.replaceAll("\\p{Cc}", "?");
    }

    /** A position is never late: however old, it holds until a newer one comes. */
    private Admission admitPosition(Inbox inbox, Reading reading) {
        Position position;
        try {
            position = position(reading);
        } catch (IllegalArgumentException e) {
            String message = String.valueOf(e.getMessage()).replace(reading.device(), shortened(reading.device()));
            return Admission.refused(inbox, reading, positionFault(reading), message);
        }
        List<Position> own = inbox.positions().stream()
                .filter(old -> old.element().equals(position.element()))
                .toList();
        if (own.stream().anyMatch(old -> old.start().equals(position.start()))) {
            return Admission.of(inbox, Verdict.DUPLICATE);
        }
        List<Position> positions = new ArrayList<>(inbox.positions());
        positions.add(position);
        positions.sort(Position.ORDER);
        if (own.size() >= MOST_POSITIONS) {
            positions.remove(position.start().isBefore(own.get(0).start()) ? position : own.get(0));
        }
        return Admission.of(inbox.withPositions(positions), Verdict.ACCEPTED);
    }

    private Position position(Reading reading) {
        if (reading instanceof Reading.Switch report) {
            SwitchingState state = SwitchingState.ofSwitch(network, report.device(), report.closed());
            return new Position("line." + state.closed().keySet().iterator().next(), report.start(), state);
        }
        if (reading instanceof Reading.Tap report) {
            SwitchingState state = SwitchingState.ofTap(network, report.device(), report.tap());
            return new Position(
                    "transformer." + state.taps().keySet().iterator().next(), report.start(), state);
        }
        SwitchingState state = SwitchingState.ofSteps(network, reading.device(), ((Reading.Steps) reading).steps());
        return new Position("capacitor." + state.steps().keySet().iterator().next(), reading.start(), state);
    }

    private Reason positionFault(Reading reading) {
        String name = reading.device();
        if (reading instanceof Reading.Tap && accepts(new Reading.Tap(name, reading.start(), 0))) {
            return Reason.IMPOSSIBLE_VALUE;
        }
        if (reading instanceof Reading.Steps
                && (isElement("capacitor." + name)
                        || (isElement(name) && name.regionMatches(true, 0, "capacitor.", 0, 10)))) {
            return Reason.IMPOSSIBLE_VALUE;
        }
        return meters.named(name) != null || isElement(name) ? Reason.WRONG_KIND : Reason.UNKNOWN_DEVICE;
    }

    private boolean accepts(Reading reading) {
        try {
            position(reading);
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
