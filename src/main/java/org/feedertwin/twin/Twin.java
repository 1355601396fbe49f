package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.intake.Inbox;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.OperatorAct.OverrideDevice;
import org.feedertwin.twin.message.Reading;

/**
 * One feeder's controller. It holds only what follows from the feeder, so one instance serves any number of states and
 * threads. When the feeder's file changes, make a new twin and give it the old state.
 */
public final class Twin {
    private final Feeder feeder;
    private final TwinSettings settings;

    public Twin(Feeder feeder, TwinSettings settings) {
        this.feeder = feeder;
        this.settings = settings;
    }

    public Feeder feeder() {
        return feeder;
    }

    public TwinSettings settings() {
        return settings;
    }

    /**
     * Applies an event.
     *
     * @throws IllegalArgumentException for an operator's act that cannot be done, with a message for the operator
     */
    public Step step(TwinState state, Event event) {
        if (event instanceof Event.MissedDeadline missed) {
            return step(state, missed.abandoned());
        }
        if (event instanceof Event.Readings batch) {
            return take(state, batch.readings());
        }
        Decision last = state.decision();
        if (event instanceof Event.Start start && last == null) {
            return fallBack(state, Receipt.NONE, start.firstInterval(), state.mode());
        }
        if (event instanceof Event.Act act && act.act() instanceof OperatorAct.SetMode set) {
            return fallBack(state, Receipt.NONE, last == null ? floor(event.now()) : last.validFrom(), set.mode());
        }
        return nextTick(state).filter(due -> !due.isAfter(event.now())).isPresent()
                ? fallBack(state, Receipt.NONE, floor(event.now()), state.mode())
                : new Step(state, Receipt.NONE, List.of());
    }

    /** The same as {@link #step} where that makes no decision and so takes microseconds; otherwise empty. */
    public Optional<Step> stepIfCheap(TwinState state, Event event) {
        return Optional.of(step(state, event)).filter(step -> step.outcomes().isEmpty());
    }

    /** When, by the host's clock, a tick is next needed, which may be in the past. Empty while only readings matter. */
    public Optional<Instant> nextTick(TwinState state) {
        Decision last = state.decision();
        if (settings.clock() == TwinSettings.Clock.EVENT) {
            return Optional.empty();
        }
        return Optional.of(
                last == null
                        ? Instant.EPOCH
                        : last.validFrom().plus(feeder.rules().interval()).plus(settings.grace()));
    }

    /** The end of the newest reading taken, from which a host tells the age of its telemetry. */
    public Optional<Instant> newestReading(TwinState state) {
        return Optional.ofNullable(state.inbox().newest());
    }

    private Instant floor(Instant time) {
        long seconds = feeder.rules().interval().toSeconds();
        return Instant.ofEpochSecond(Math.floorDiv(time.getEpochSecond(), seconds) * seconds);
    }

    private Step take(TwinState state, List<Reading> readings) {
        Set<String> heard = new TreeSet<>(state.inbox().heard());
        Instant end = Instant.EPOCH;
        for (Reading reading : readings) {
            heard.add(reading.device());
            end = floor(reading.start()).plus(feeder.rules().interval());
        }
        Receipt receipt = new Receipt(readings, List.of(), List.of(), List.of());
        return heard.size() < feeder.devices().size() + feeder.network().loads().size()
                ? new Step(state.withInbox(new Inbox(end, List.copyOf(heard))), receipt, List.of())
                : fallBack(state.withInbox(new Inbox(end, List.of())), receipt, end, state.mode());
    }

    private Step fallBack(TwinState state, Receipt receipt, Instant from, Mode mode) {
        long sequence = state.sequence() + 1;
        Instant until = from.plus(feeder.rules().interval().multipliedBy(4).dividedBy(3));
        List<Command> commands = new ArrayList<>();
        for (Device device : feeder.devices()) {
            Double limit = device.isPv() ? Objects.requireNonNullElse(device.fallbackKw(), 0.0) : null;
            commands.add(new Command(
                    device.id(), sequence, from, until, limit, 0, new Command.Fallback(limit, 0), "fallback"));
        }
        Decision decision = new Decision(
                sequence, from, until, mode, Decision.Status.FALLBACK, null, null, null, null, 0, List.of());
        Outlook outlook = new Outlook(
                0,
                0,
                0,
                0,
                commands.stream()
                        .map(command -> new Outlook.DevicePlan(command, 0, 0))
                        .toList(),
                List.of());
        List<Command> sent = mode == Mode.SHADOW ? List.of() : commands;
        List<OverrideDevice> overrides = state.overrides();
        return new Step(
                new TwinState(sequence, mode, overrides, decision, sent, state.inbox(), state.memory()),
                receipt,
                List.of(new Outcome(decision, sent, outlook, null)));
    }
}
