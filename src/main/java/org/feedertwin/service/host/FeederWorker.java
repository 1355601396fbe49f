package org.feedertwin.service.host;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.DecodedPayload;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Threads;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Refusal;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Runs one feeder: its events go through its twin one at a time, and each decision is stored before it is published.
 * Whoever takes over after a crash finds the decision, or else the journal entries that lead to it.
 *
 * <p>It has no thread and never waits for a solve. Its host calls {@link #advance} whenever something may have changed,
 * from one thread at a time; the methods that say so are for any thread.
 */
public final class FeederWorker {
    private static final Logger LOG = Logger.getLogger(FeederWorker.class);
    private static final int MOST_REQUESTS = 16;
    private static final Duration PAUSE_AFTER_IDLE_TICK = Duration.ofMillis(100);
    private static final Duration PAUSE_AFTER_FAILED_TICK = Duration.ofMinutes(1);

    /**
     * What a host's workers share.
     *
     * @param intervals each finishes once it has decided so many
     */
    public record Shared(Solves solves, Observer observer, InstantSource clock, long intervals) {}

    /** An event and its cause: a journal entry with its faults, an operator's request, or neither for a tick. */
    private record Work(
            Event event,
            @Nullable JournalEntry entry,
            List<String> faults,
            @Nullable ActRequest request) {}

    private record InHand(Work work, CompletableFuture<Step> solve) {}

    private final String id;
    private final FeederStorage storage;
    private final FieldLink link;
    private final Shared shared;
    private final Checkpoints checkpoints;
    private final Outbox outbox;
    private final Queue<ActRequest> requests = new ArrayBlockingQueue<>(MOST_REQUESTS);
    private final AtomicBoolean resend = new AtomicBoolean();
    private final AtomicLong intervals = new AtomicLong();
    private volatile Twin twin;
    private volatile TwinState state;
    private volatile @Nullable InHand inHand;
    private volatile Instant tickAt = Instant.MAX;
    private volatile boolean stopped;
    private Instant noTickBefore = Instant.MIN;

    public FeederWorker(String id, Twin twin, TwinState stored, FeederStorage storage, FieldLink link, Shared shared) {
        this.id = id;
        this.twin = twin;
        this.storage = storage;
        this.link = link;
        this.shared = shared;
        Mode first = twin.settings().firstMode();
        state = stored.equals(TwinState.INITIAL) ? TwinState.after(0, first) : stored;
        if (first != Mode.ACTIVE && first != state.mode()) {
            LOG.warnf("%s stays in %s mode, as stored; --mode is for new feeders", id, Names.word(state.mode()));
        }
        checkpoints = new Checkpoints(storage);
        outbox = new Outbox(link, twin.settings().clock(), shared.clock());
        schedule();
    }

    public String id() {
        return id;
    }

    /** For any thread. */
    public FeederView view(@Nullable String problem) {
        return new FeederView(id, twin, state, problem, hostAlarms());
    }

    private List<Alarm> hostAlarms() {
        return Stream.concat(storage.alarms().stream(), link.alarms().stream()).toList();
    }

    /** Takes up a changed feeder, and says whether it was one. For any thread. */
    public boolean use(Twin newest) {
        boolean changed = !newest.equals(twin);
        twin = newest;
        return changed;
    }

    /** The act goes before any readings that wait. For any thread. */
    public void request(ActRequest request) {
        if (!requests.offer(request)) {
            request.withdraw("too many acts are waiting for this feeder");
        } else if (isFinished()) {
            request.withdraw("the feeder is not being run");
        }
    }

    /** Has what is in force sent again, as after a lost connection. For any thread. */
    public void republish() {
        resend.set(true);
    }

    /** Begins no more work; what waits is in the journal. For any thread. */
    public void stop() {
        stopped = true;
    }

    /** For any thread. */
    public boolean isFinished() {
        return stopped || intervals.get() >= shared.intervals();
    }

    /** For any thread. */
    public Optional<CompletableFuture<Step>> solve() {
        return Optional.ofNullable(inHand).map(InHand::solve);
    }

    /** Whether a deadline has come. For any thread. */
    public boolean isTickDue(Instant time) {
        return !time.isBefore(tickAt) && link.hasCaughtUp(tickAt, time);
    }

    /**
     * Finishes a solve that has ended, and takes events until one needs a solve. If the storage throws, the event has had no
     * effect, and is taken again.
     *
     * @return whether it stopped only because it had taken the most events
     */
    public boolean advance(int mostEvents) {
        Decision inForce = state.decision();
        if (resend.getAndSet(false) && inForce != null) {
            outbox.send(inForce, state.commands());
        }
        schedule();
        for (int events = 0; events < mostEvents; events++) {
            InHand held = inHand;
            if (held == null) {
                Optional<Work> next = isFinished() ? Optional.empty() : next();
                if (next.isEmpty()) {
                    return false;
                }
                begin(next.get());
            } else if (held.solve.isDone()) {
                try {
                    collect(held);
                } finally {
                    inHand = null;
                }
            } else {
                return false;
            }
        }
        return true;
    }

    private Optional<Work> next() {
        // Read first, so that every entry which came before this time is seen before a tick at it.
        Instant now = shared.clock().instant();
        for (ActRequest request = requests.poll(); request != null; request = requests.poll()) {
            if (!request.answer().isDone()) {
                return Optional.of(new Work(new Event.Act(now, request.act()), null, List.of(), request));
            }
        }
        Optional<JournalEntry> entry = storage.next();
        // A flood must not put a deadline off.
        Instant time = entry.map(JournalEntry::received).orElse(now);
        return isTickDue(time)
                ? Optional.of(new Work(new Event.Tick(time), null, List.of(), null))
                : entry.map(this::read);
    }

    private Work read(JournalEntry entry) {
        DecodedPayload read = link.decode(entry, twin.feeder().site().timezone());
        return new Work(read.event(entry.received(), twin.settings().clock()), entry, read.faults(), null);
    }

    private void begin(Work work) {
        cheapStep(work)
                .ifPresentOrElse(
                        step -> finish(work, step),
                        () -> inHand = new InHand(work, shared.solves().add(id, twin, state, work.event)));
    }

    private Optional<Step> cheapStep(Work work) {
        if (work.event instanceof Event.Readings batch && batch.readings().isEmpty()) {
            return Optional.of(unchanged());
        }
        try {
            return twin.stepIfCheap(state, work.event);
        } catch (RuntimeException e) {
            // The solve meets the same fault, and reports it.
            return Optional.empty();
        }
    }

    private Step unchanged() {
        return new Step(state, Receipt.NONE, List.of());
    }

    private void collect(InHand done) {
        Work work = done.work;
        Step step;
        try {
            step = Threads.result(done.solve);
        } catch (CancellationException closed) {
            return;
        } catch (RuntimeException e) {
            if (work.request != null) {
                work.request.answer().completeExceptionally(e);
                return;
            }
            LOG.errorf(e, "%s: the twin could not even fall back", id);
            if (work.entry != null) {
                finish(
                        new Work(
                                work.event,
                                work.entry,
                                List.of("the twin failed on this message; its log says why"),
                                null),
                        unchanged());
            } else {
                noTickBefore = shared.clock().instant().plus(PAUSE_AFTER_FAILED_TICK);
                schedule();
            }
            return;
        }
        if (work.request == null) {
            finish(work, step);
        } else if (work.request.claim()) {
            finishAct(work, work.request, step);
        }
    }

    private void finishAct(Work work, ActRequest request, Step step) {
        RecordedAct act = request.recorded(work.event.now(), step.state().sequence());
        try {
            adopt(work, step, act);
        } catch (RuntimeException e) {
            request.answer().completeExceptionally(e);
            throw e;
        }
        LOG.infof("%s: %s", id, act.tree());
        link.confirm(request, act);
    }

    private void finish(Work work, Step step) {
        if (work.event instanceof Event.Tick && step.outcomes().isEmpty()) {
            noTickBefore = work.event.now().plus(PAUSE_AFTER_IDLE_TICK);
        }
        adopt(work, step, null);
    }

    private void adopt(Work work, Step bare, @Nullable RecordedAct act) {
        Step step = withHostAlarms(bare, act);
        checkpoints.add(twin.feeder(), state, step, work.entry, act);
        Decision previous = state.decision();
        state = step.state();
        schedule();
        if (work.entry != null && !work.entry.counted()) {
            count(work.entry, work.faults, step.receipt());
        }
        for (Outcome outcome : step.outcomes()) {
            outbox.send(outcome.decision(), outcome.commands());
            shared.observer()
                    .decided(
                            id,
                            outcome,
                            Duration.between(work.event.now(), shared.clock().instant()));
            if (outcome.review() != null
                    || (previous != null && outcome.decision().validFrom().isAfter(previous.validFrom()))) {
                intervals.incrementAndGet();
            }
            previous = outcome.decision();
        }
    }

    private Step withHostAlarms(Step step, @Nullable RecordedAct act) {
        if (step.outcomes().isEmpty()) {
            return step;
        }
        List<Alarm> earlier = new ArrayList<>(
                Optional.ofNullable(state.decision()).map(Decision::alarms).orElse(List.of()));
        if (act != null && act.act() instanceof OperatorAct.Acknowledge seen) {
            earlier.add(new Alarm(seen.kind(), seen.subject(), "", true));
        }
        List<Alarm> raised =
                hostAlarms().stream().map(alarm -> alarm.after(earlier)).toList();
        return step.amended(decision -> decision.withAlarms(
                Stream.concat(decision.alarms().stream(), raised.stream()).toList()));
    }

    private void count(JournalEntry entry, List<String> faults, Receipt receipt) {
        if (!receipt.equals(Receipt.NONE)) {
            shared.observer().received(id, receipt);
        }
        if (!faults.isEmpty()) {
            shared.observer().unread(id, faults.size());
        }
        outbox.reject(
                entry,
                Stream.concat(faults.stream(), receipt.refused().stream().map(Refusal::message))
                        .toList());
    }

    /** Counts messages that never reached the journal, and answers the last of them. */
    public void refuse(JournalEntry last, int count, String reason) {
        shared.observer().unread(id, count);
        outbox.reject(last, List.of(reason));
    }

    private void schedule() {
        Instant due = twin.nextTick(state).orElse(Instant.MAX);
        tickAt = due.isBefore(noTickBefore) ? noTickBefore : due;
    }

    /** Stores the state and the readings that wait for a decision, which clears them from the journal. */
    public void save() {
        checkpoints.save(state);
    }

    /** Gives up the solve in hand and the acts that wait. For any thread. */
    public void close(String cause) {
        stop();
        InHand held = inHand;
        if (held != null) {
            held.solve.cancel(false);
            Optional.ofNullable(held.work.request).ifPresent(request -> request.abandon(cause));
        }
        requests.forEach(request -> request.withdraw(cause));
    }
}
