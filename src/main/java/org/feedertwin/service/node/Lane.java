package org.feedertwin.service.node;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Telemetry;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Host;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Solver;
import org.feedertwin.service.store.Checkpoint;
import org.feedertwin.service.store.Letter;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;
import org.feedertwin.twin.message.Refusal;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * One feeder's work, done one short turn at a time. Its queue is the store's journal, so what it does after a crash is
 * what it always does: read on from the last checkpoint.
 */
final class Lane {
    private static final Logger LOG = Logger.getLogger(Lane.class);
    private static final Duration UNSAVED_FOR = Duration.ofSeconds(10);
    private static final long MOST_UNSAVED_BYTES = 2 << 20;
    private static final Duration PAUSE_AFTER_FAULT = Duration.ofSeconds(5);
    private static final Duration PAUSE_AFTER_IDLE_TICK = Duration.ofMillis(100);

    /** What all lanes share. */
    record Shared(Store store, Solver solver, Workers workers, Observer observer, NodeSettings settings) {}

    private record Request(OperatorAct act, String by, CompletableFuture<RecordedAct> answer) {}

    private final String id;
    private final Shared shared;
    private final Session session;
    private final Outbox outbox;
    private final boolean wallClock;

    // Other threads leave work here.
    private final Backlog backlog;
    private final AtomicBoolean mail = new AtomicBoolean(true);
    private final AtomicBoolean resend = new AtomicBoolean(true);
    private final Queue<Request> requests = new ArrayBlockingQueue<>(16);
    private volatile Twin twin;
    private volatile boolean retired;

    // Only the thread whose turn it is writes these.
    private volatile TwinState state;
    private volatile Instant tickAt = Instant.MAX;
    private volatile Instant saveAt = Instant.MAX;
    private volatile Instant pausedUntil = Instant.MIN;
    private volatile @Nullable Instant failingSince;
    private final AtomicLong intervals = new AtomicLong();
    private final List<Reading> unsaved = new ArrayList<>();
    private long unsavedBytes;
    private long position;

    Lane(String id, Twin twin, TwinState state, Session session, Shared shared) {
        this.id = id;
        this.twin = twin;
        this.state = state;
        this.session = session;
        this.shared = shared;
        wallClock = twin.settings().clock() == TwinSettings.Clock.WALL;
        outbox = new Outbox(id, session.link(), wallClock);
        backlog = new Backlog(
                shared.store().archive().backlogBytes(id), shared.settings().backlogBytes());
    }

    String id() {
        return id;
    }

    FeederView view(@Nullable String problem) {
        return new FeederView(id, twin, state, problem);
    }

    boolean isFinished() {
        return retired || intervals.get() >= shared.settings().intervals();
    }

    Optional<Instant> failingSince() {
        return Optional.ofNullable(failingSince);
    }

    /** Completes once the letter may be acknowledged: it is on disk, or there was no room and it is refused. */
    CompletableFuture<Void> take(Letter letter) {
        CompletableFuture<Void> stored = backlog.admit(letter)
                ? shared.store().append(id, letter)
                : shared.store().afterEarlierWrites();
        return stored.thenRun(() -> flag(mail));
    }

    CompletableFuture<RecordedAct> ask(OperatorAct act, String by) {
        var request = new Request(act, by, new CompletableFuture<>());
        if (!requests.offer(request)) {
            throw new Host.UnavailableException("too many acts are waiting for this feeder");
        }
        if (isFinished()) {
            refuseRequests();
        }
        shared.workers().offer(this);
        return request.answer();
    }

    void republish() {
        flag(resend);
    }

    void replace(Twin changed) {
        twin = changed;
        flag(mail);
    }

    /** Takes no more turns. What it has not stored is still in the journal. */
    void retire() {
        retired = true;
        refuseRequests();
    }

    private void refuseRequests() {
        for (Request request = requests.poll(); request != null; request = requests.poll()) {
            request.answer().completeExceptionally(new Host.UnavailableException("the feeder is not being run"));
        }
    }

    private void flag(AtomicBoolean work) {
        work.set(true);
        shared.workers().offer(this);
    }

    boolean hasWork(Instant now) {
        return !isFinished()
                && !now.isBefore(pausedUntil)
                && (mail.get() || resend.get() || !requests.isEmpty() || isTickDue(now) || !now.isBefore(saveAt));
    }

    /** Under the event clock a tick means that the meters have gone quiet, which cannot be told without the broker. */
    private boolean isTickDue(Instant time) {
        return !time.isBefore(tickAt)
                && session.hasCaughtUp(time)
                && (wallClock || session.link().readiness().up());
    }

    void turn() {
        try {
            if (resend.getAndSet(false)) {
                sendWhatIsInForce();
            }
            backlog.takeOverflow().ifPresent(this::report);
            Request request = requests.poll();
            if (request != null) {
                act(request);
            } else {
                // Read first, so that every letter which came before this time is seen before a tick at it.
                Instant now = Instant.now();
                if (!readLetters() && isTickDue(now)) {
                    tick(now);
                }
            }
            if (!Instant.now().isBefore(saveAt) || unsavedBytes > MOST_UNSAVED_BYTES) {
                save();
            }
            failingSince = null;
        } catch (RuntimeException e) {
            LOG.errorf(e, "%s is paused for %d s", id, PAUSE_AFTER_FAULT.toSeconds());
            failingSince = failingSince().orElseGet(Instant::now);
            pausedUntil = Instant.now().plus(PAUSE_AFTER_FAULT);
            mail.set(true);
        }
    }

    private void sendWhatIsInForce() {
        Decision decision = state.decision();
        if (decision != null) {
            outbox.send(decision, state.mode() == Mode.SHADOW ? List.of() : state.commands());
        }
    }

    private void report(Backlog.Overflow refused) {
        shared.observer().unread(id, refused.count());
        outbox.reject(
                refused.latest(),
                List.of("the feeder's backlog is full; messages refused, this the last: " + refused.count()));
    }

    /** Handles a few, but none after a decision, so that other feeders have their turn. Returns whether any waited. */
    private boolean readLetters() {
        mail.set(false);
        schedule();
        List<Letter> letters = shared.store().archive().letters(id, position);
        if (letters.isEmpty()) {
            return false;
        }
        mail.set(true);
        long sequence = state.sequence();
        for (Letter letter : letters) {
            // A flood must not put a deadline off.
            if (isTickDue(letter.received())) {
                tick(letter.received());
            }
            if (state.sequence() != sequence) {
                break;
            }
            handle(letter);
        }
        return true;
    }

    private void handle(Letter letter) {
        Telemetry telemetry = letter.read(twin.feeder().site().timezone());
        List<String> reasons = new ArrayList<>(telemetry.faults());
        Step step = new Step(state, Receipt.NONE, List.of());
        try {
            Event event = telemetry.event(letter.received(), twin.settings().clock());
            if (event instanceof Event.Start || !telemetry.readings().isEmpty()) {
                step = step(event);
            }
        } catch (RuntimeException e) {
            LOG.errorf(e, "%s: the twin failed on a message, which is skipped", id);
            reasons.add("the twin failed on this message; its log says why");
        }
        adopt(step, letter.position(), letter.received(), null);
        unsavedBytes += letter.bytes();
        backlog.release(letter);
        if (!reasons.isEmpty()) {
            shared.observer().unread(id, reasons.size());
        }
        step.receipt().refused().forEach(refusal -> reasons.add(refusal.message()));
        if (!reasons.isEmpty()) {
            outbox.reject(letter, reasons);
        }
    }

    private void tick(Instant time) {
        adopt(step(new Event.Tick(time)), position, time, null);
        if (!tickAt.isAfter(time)) {
            tickAt = time.plus(PAUSE_AFTER_IDLE_TICK);
        }
    }

    private void act(Request request) {
        if (request.answer().isDone()) {
            return;
        }
        try {
            Instant now = Instant.now();
            Step step = step(new Event.Act(now, request.act()));
            var recorded = new RecordedAct(now, request.by(), step.state().sequence(), request.act(), null);
            adopt(step, position, now, recorded);
            LOG.infof("%s: %s", id, recorded.tree());
            request.answer().complete(recorded);
        } catch (RuntimeException e) {
            request.answer().completeExceptionally(e);
        }
    }

    private Step step(Event event) {
        return shared.solver().step(id, twin, state, event);
    }

    /** Makes a step's state the feeder's. A decision or an act is stored first, and published after. */
    private void adopt(Step step, long reached, Instant cause, @Nullable RecordedAct act) {
        Receipt receipt = step.receipt();
        unsaved.addAll(receipt.accepted());
        unsaved.addAll(receipt.late());
        // Too old to act on, as after a long stop, but history all the same.
        receipt.refused().stream()
                .filter(refusal -> refusal.reason() == Refusal.Reason.TOO_OLD)
                .forEach(refusal -> unsaved.add(refusal.reading()));
        if (!step.outcomes().isEmpty() || act != null) {
            save(new Checkpoint(id, reached, step.state(), unsaved, step.outcomes(), act));
        } else if (saveAt.equals(Instant.MAX)) {
            saveAt = Instant.now().plus(UNSAVED_FOR);
        }
        Decision previous = state.decision();
        state = step.state();
        position = reached;
        schedule();
        if (!receipt.equals(Receipt.NONE)) {
            shared.observer().received(id, receipt);
        }
        for (Outcome outcome : step.outcomes()) {
            outbox.send(outcome.decision(), outcome.commands());
            shared.observer().decided(id, outcome, Duration.between(cause, Instant.now()));
            if (outcome.review() != null
                    || (previous != null && outcome.decision().validFrom().isAfter(previous.validFrom()))) {
                intervals.incrementAndGet();
            }
            previous = outcome.decision();
        }
    }

    private void schedule() {
        tickAt = twin.nextTick(state).orElse(Instant.MAX);
    }

    /** Stores the readings that wait for a decision, and clears them from the journal. */
    void save() {
        if (!saveAt.equals(Instant.MAX)) {
            save(new Checkpoint(id, position, state, unsaved, List.of(), null));
        }
    }

    private void save(Checkpoint checkpoint) {
        shared.store().save(checkpoint);
        unsaved.clear();
        unsavedBytes = 0;
        saveAt = Instant.MAX;
    }
}
