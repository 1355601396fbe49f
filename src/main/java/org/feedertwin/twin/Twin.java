package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.intake.Admission;
import org.feedertwin.twin.intake.Closing;
import org.feedertwin.twin.intake.Inbox;
import org.feedertwin.twin.intake.Intake;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Timetable;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.OperatorAct.OverrideDevice;
import org.feedertwin.twin.message.Reading;
import org.feedertwin.twin.message.Refusal;
import org.feedertwin.twin.plan.PlannerSettings;
import org.jspecify.annotations.Nullable;

/**
 * One feeder's controller. It holds only what follows from the feeder, so one instance serves any number of states and
 * threads. When the feeder's file changes, make a new twin and give it the old state.
 */
public final class Twin {
    /** How much a step may spend on a decision. */
    private enum Effort {
        SOLVE,
        /** Send the fallbacks instead. */
        NO_SOLVE,
        /** Give the step up. */
        NO_DECISION
    }

    private final Feeder feeder;
    private final TwinSettings settings;
    private final PlannerSettings planning;
    private final Meters meters;
    private final Timetable timetable;
    private final Intake intake;
    private final Closing closing;
    private final Decider decider;
    private final Alerts alerts;

    /** Cheap: the network is factored at the first decision. */
    public Twin(Feeder feeder, TwinSettings settings) {
        this(feeder, settings, PlannerSettings.DEFAULT);
    }

    Twin(Feeder feeder, TwinSettings settings, PlannerSettings planning) {
        this(feeder, settings, planning, null);
    }

    private Twin(Feeder feeder, TwinSettings settings, PlannerSettings planning, @Nullable Twin sibling) {
        this.feeder = feeder;
        this.settings = settings;
        this.planning = planning;
        meters = sibling == null ? new Meters(feeder) : sibling.meters;
        timetable = new Timetable(
                feeder.rules().interval(),
                feeder.site().timezone(),
                settings.clock() == TwinSettings.Clock.WALL,
                settings.grace(),
                settings.quiet());
        intake = new Intake(feeder, meters, timetable);
        closing = new Closing(feeder, meters, timetable);
        decider = new Decider(
                feeder,
                meters,
                timetable,
                planning.withCaution(settings.caution()),
                sibling == null ? null : sibling.decider);
        alerts = new Alerts(meters, timetable, decider.voltages);
    }

    /** That of a feeder which differs from this one by its id alone. The two share their model, and decide as if they did not. */
    public Twin named(String id) {
        return new Twin(feeder.withId(id), settings, planning, this);
    }

    public Feeder feeder() {
        return feeder;
    }

    public TwinSettings settings() {
        return settings;
    }

    /**
     * Applies an event. If it changes nothing, the step holds the very same state.
     *
     * @throws IllegalArgumentException for an operator's act that cannot be done, with a message for the operator
     */
    public Step step(TwinState state, Event event) {
        return new Transition(state, Effort.SOLVE).apply(event).orElseThrow();
    }

    /** The same as {@link #step} where that makes no decision and so takes microseconds; otherwise empty. */
    public Optional<Step> stepIfCheap(TwinState state, Event event) {
        return new Transition(state, Effort.NO_DECISION).apply(event);
    }

    /** When, by the host's clock, a tick is next needed, which may be in the past. Empty while only readings matter. */
    public Optional<Instant> nextTick(TwinState state) {
        if (timetable.wallClock() && state.decision() == null) {
            return Optional.of(Instant.EPOCH);
        }
        return Stream.concat(deadline(state).map(Closing.Deadline::at).stream(), overrideEnd(state).stream())
                .min(Comparator.naturalOrder());
    }

    /** The end of the newest reading taken, from which a host tells the age of its telemetry. */
    public Optional<Instant> newestReading(TwinState state) {
        return Optional.ofNullable(state.inbox().newest());
    }

    private Optional<Closing.Deadline> deadline(TwinState state) {
        Decision last = state.decision();
        return closing.deadline(state.inbox(), last == null ? null : last.validFrom());
    }

    /** When an override ends within the interval now commanded; one that ends later is dropped by the next decision. */
    private Optional<Instant> overrideEnd(TwinState state) {
        Decision last = state.decision();
        if (last == null || !timetable.wallClock()) {
            return Optional.empty();
        }
        return state.overrides().stream()
                .map(OverrideDevice::until)
                .filter(timetable.end(last.validFrom())::isAfter)
                .min(Comparator.naturalOrder());
    }

    /** One event's work: the state as it changes, and what comes out. */
    private final class Transition {
        private final List<Outcome> outcomes = new ArrayList<>();
        private TwinState state;
        private Effort effort;
        private Receipt receipt = Receipt.NONE;
        private boolean givenUp;

        Transition(TwinState state, Effort effort) {
            this.state = state;
            this.effort = effort;
        }

        Optional<Step> apply(Event event) {
            take(event, event.now());
            return givenUp ? Optional.empty() : Optional.of(new Step(state, receipt, outcomes));
        }

        private void take(Event event, Instant now) {
            if (event instanceof Event.MissedDeadline missed) {
                effort = effort == Effort.SOLVE ? Effort.NO_SOLVE : effort;
                take(missed.abandoned(), missed.abandoned().now());
                return;
            }
            if (hasClockGoneBack(now)) {
                begin(timetable.floor(now), now);
            }
            if (event instanceof Event.Readings batch) {
                read(batch.readings(), now);
            } else if (event instanceof Event.Act act) {
                act(act.act(), now);
            } else if (event instanceof Event.Start start) {
                if (state.inbox().undecided() == null) {
                    begin(timetable.floor(start.firstInterval()), now);
                }
            } else {
                tick(now);
            }
        }

        /** Else a clock that was once far ahead would make every reading late until it got there again. */
        private boolean hasClockGoneBack(Instant now) {
            Decision last = state.decision();
            return timetable.wallClock()
                    && last != null
                    && last.validFrom().isAfter(now.plus(timetable.interval().multipliedBy(3)));
        }

        /** Commands an interval before any reading of the one before it, which may still come. */
        private void begin(Instant first, Instant now) {
            state = state.withInbox(state.inbox().restartedAt(first.minus(timetable.interval())));
            decide(first, now, () -> decider.again(state, first, now));
        }

        private void read(List<Reading> readings, Instant now) {
            Map<Admission.Verdict, List<Reading>> sorted = new EnumMap<>(Admission.Verdict.class);
            List<Refusal> refused = new ArrayList<>();
            Inbox inbox = state.inbox();
            Instant interval = null;
            for (Reading reading : readings.stream()
                    .sorted(Comparator.comparing(Reading::start))
                    .toList()) {
                // A batch may hold many intervals, and each is decided before the next is taken in.
                if (interval != null && !reading.start().isBefore(timetable.end(interval))) {
                    inbox = closeReady(inbox, now);
                    interval = null;
                }
                Admission admission = intake.admit(inbox, now, reading);
                inbox = admission.inbox();
                if (admission.refusal() != null) {
                    refused.add(admission.refusal());
                } else {
                    sorted.computeIfAbsent(admission.verdict(), verdict -> new ArrayList<>())
                            .add(reading);
                }
                if (interval == null && admission.verdict() == Admission.Verdict.ACCEPTED) {
                    interval = timetable.floor(reading.start());
                }
            }
            if (interval != null) {
                closeReady(inbox, now);
            } else if (!inbox.equals(state.inbox())) {
                state = state.withInbox(inbox);
            }
            receipt = new Receipt(
                    sorted.getOrDefault(Admission.Verdict.ACCEPTED, List.of()),
                    sorted.getOrDefault(Admission.Verdict.LATE, List.of()),
                    sorted.getOrDefault(Admission.Verdict.DUPLICATE, List.of()),
                    refused);
            react(now);
        }

        /** A switch that has moved, or a voltage past its limit, does not wait for the end of the interval. */
        private void react(Instant now) {
            Decision last = state.decision();
            if (last == null
                    || receipt.accepted().isEmpty()
                    || (timetable.wallClock() && !now.isBefore(timetable.end(last.validFrom())))) {
                return;
            }
            Instant from = last.validFrom();
            // Under the event clock, a position from the interval's start comes with the readings that end it.
            SwitchingState moved =
                    closing.moved(state.inbox(), timetable.wallClock() ? Instant.MIN : from, timetable.end(from));
            SwitchingState known = state.memory().switching();
            if (!known.then(moved).equals(known)
                    && !known.then(moved).applyTo(feeder.network()).equals(known.applyTo(feeder.network()))) {
                state = state.withMemory(state.memory().withSwitching(known.then(moved)));
                decideAgain(now);
            } else {
                alerts.among(receipt.accepted(), from, state.memory())
                        .ifPresent(alert -> decide(from, now, () -> decider.alerted(state, alert, now)));
            }
        }

        private Inbox closeReady(Inbox inbox, Instant now) {
            state = state.withInbox(inbox);
            for (Optional<Instant> ready = closing.ready(inbox);
                    ready.isPresent();
                    ready = closing.ready(state.inbox())) {
                close(ready.get(), now);
            }
            return state.inbox();
        }

        private void tick(Instant now) {
            if (timetable.wallClock() && state.decision() == null) {
                begin(timetable.floor(now), now);
            }
            Optional<Closing.Deadline> due = deadline(state);
            while (!givenUp && due.isPresent() && !due.get().at().isAfter(now)) {
                close(closing.overdue(due.get(), now), now);
                due = deadline(state);
            }
            if (overrideEnd(state).filter(end -> !end.isAfter(now)).isPresent()) {
                decideAgain(now);
            }
        }

        private void close(Instant start, Instant now) {
            Closing.Closed closed = closing.close(state.inbox(), start);
            state = state.withInbox(closed.inbox());
            decide(timetable.end(start), now, () -> decider.after(state, closed.telemetry(), now));
        }

        private void act(OperatorAct act, Instant now) {
            Decision last = state.decision();
            Instant feederTime = last == null || state.inbox().undecided() == null ? null : last.validFrom();
            state = Acts.apply(feeder, meters, state, act, timetable.wallClock() ? now : feederTime);
            if (timetable.wallClock() && last == null) {
                begin(timetable.floor(now), now);
            } else {
                decideAgain(now);
            }
        }

        private void decideAgain(Instant now) {
            Decision last = state.decision();
            boolean expired =
                    last == null || (timetable.wallClock() && !last.validUntil().isAfter(now));
            Instant from = last == null || expired ? timetable.floor(now) : last.validFrom();
            decide(from, now, () -> decider.again(state, from, now));
        }

        private void decide(Instant from, Instant now, Supplier<Decided> solved) {
            if (effort == Effort.NO_DECISION) {
                givenUp = true;
                return;
            }
            Decided decided = effort == Effort.SOLVE ? solved.get() : decider.abandoned(state, from, now);
            state = decided.state();
            outcomes.add(decided.outcome());
        }
    }
}
