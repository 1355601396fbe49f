package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Telemetry;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Threads;
import org.feedertwin.service.kafka.FeederStore.Checkpoint;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * One feeder inside a stream task: its events go through its twin one at a time, in order.
 *
 * <p>A message is journalled in the transaction that consumes it. If it calls for a decision, that is made on another
 * thread, and published in a later transaction together with the checkpoint that retires the message. Whoever takes
 * over after a crash finds either both or neither, and in the second case makes the decision from the journal.
 *
 * <p>Only the stream thread calls it, but for the methods that show it to operators.
 */
final class Lane {
    private static final Logger LOG = Logger.getLogger(Lane.class);

    /** Messages in the journal, beyond one for each meter, at which a checkpoint is written between decisions. */
    private static final int USUAL_BACKLOG = 256;

    /** Likewise where reading from Kafka slows down, and where messages are refused. */
    private static final int THROTTLED_BACKLOG = 512;

    private static final int FULL_BACKLOG = 16_384;

    private static final Duration THROTTLE = Duration.ofMillis(5);
    private static final Duration TICK_RETRY = Duration.ofMinutes(1);

    private sealed interface Work {
        Event event();
    }

    private record Take(Event event, long number, Message message, List<String> faults) implements Work {}

    private record Tick(Event event) implements Work {}

    private record Operate(Event event, ActRequest request) implements Work {}

    private final String id;
    private final FeederStore store;
    private final History history;
    private final Outputs outputs;
    private final Fleet fleet;
    private final Deque<Work> waiting = new ArrayDeque<>();
    private final Queue<ActRequest> requests = new ConcurrentLinkedQueue<>();
    private volatile @Nullable CompletableFuture<Step> solve;
    private volatile FeederView view;
    private final AtomicLong intervals = new AtomicLong();
    private Instant noTickBefore = Instant.EPOCH;

    /** Restores the feeder. Nothing is applied until {@link #advance}. */
    Lane(String id, Twin twin, FeederStore store, Outputs outputs, Fleet fleet, Instant now) {
        this.id = id;
        this.store = store;
        this.outputs = outputs;
        this.fleet = fleet;
        view = new FeederView(id, twin, TwinState.INITIAL, null);
        history = new History(store);
        try {
            Checkpoint checkpoint = store.readCheckpoint();
            for (FeederStore.Entry entry : store.readJournal(checkpoint.nextMessage())) {
                // A reading that has waited out an outage is judged by its age now.
                Message message = entry.message().applied()
                        ? entry.message()
                        : entry.message().receivedAt(now);
                waiting.add(take(entry.number(), message));
            }
            setState(checkpoint.twin());
        } catch (MessageException e) {
            LOG.errorf("%s: %s. It starts afresh, with its sequence and mode but no overrides.", id, e.getMessage());
            setState(history.salvage());
            store.clearJournal();
            checkpoint();
        }
    }

    String id() {
        return id;
    }

    FeederView view() {
        return view;
    }

    History history() {
        return history;
    }

    /** It is begun at the next {@link #beat}. */
    void request(ActRequest request) {
        requests.add(request);
    }

    boolean isFinished() {
        return intervals.get() >= fleet.intervals();
    }

    boolean isSolving() {
        return solve != null;
    }

    /** Takes up a changed feeder file, or the news that it is broken. */
    void use(Twin twin, @Nullable String problem) {
        boolean changed = !twin.equals(view.twin());
        view = new FeederView(id, twin, view.state(), problem);
        if (changed) {
            fleet.observer().serving(view);
        }
    }

    void offer(Message message) {
        Take take = take(store.nextMessage(), message);
        if (take.event() instanceof Event.Readings batch && batch.readings().isEmpty()) {
            report(take, Receipt.NONE);
            return;
        }
        Optional<Step> cheap = waiting.isEmpty() ? cheapStep(take) : Optional.empty();
        if (cheap.isPresent()) {
            TwinState before = view.state();
            finish(take, cheap.get(), message.received());
            if (!view.state().equals(before)) {
                store.append(message.asApplied());
            }
            if (store.journalHolds(meters() + USUAL_BACKLOG)) {
                checkpoint();
            }
        } else if (store.journalHolds(meters() + FULL_BACKLOG)) {
            drop(take, "too many messages are waiting for this feeder's decision");
        } else {
            store.append(message);
            waiting.add(take);
            advance(message.received());
            throttle(message.received());
        }
    }

    /** Leaves a backlog in Kafka rather than in memory. Each wait is short, since a transaction is open. */
    private void throttle(Instant now) {
        CompletableFuture<Step> running = solve;
        if (running != null && waiting.size() > 1 && store.journalHolds(meters() + THROTTLED_BACKLOG)) {
            Threads.await(running, THROTTLE);
            advance(now);
        }
    }

    /** Begins the acts that were asked for, and a tick if one is due. */
    void beat(Instant now, TickGate gate) {
        for (ActRequest request = requests.poll(); request != null; request = requests.poll()) {
            waiting.add(new Operate(new Event.Act(now, request.act()), request));
        }
        advance(now);
        if (waiting.isEmpty()
                && !now.isBefore(noTickBefore)
                && view.twin()
                        .nextTick(view.state())
                        .filter(due -> gate.lets(due, now))
                        .isPresent()) {
            waiting.add(new Tick(new Event.Tick(now)));
            advance(now);
        }
    }

    /** Publishes a finished solve, and applies what waits until the next solve is under way. */
    void advance(Instant now) {
        CompletableFuture<Step> running = solve;
        if (running != null && !running.isDone()) {
            return;
        }
        TwinState before = view.state();
        int waited = waiting.size();
        if (running != null) {
            collect(waiting.removeFirst(), running, now);
        }
        running = null;
        while (running == null && !waiting.isEmpty() && !fleet.isStopping() && !isFinished()) {
            Work work = waiting.getFirst();
            if (work instanceof Operate operate && !operate.request().claim()) {
                waiting.removeFirst();
                continue;
            }
            Optional<Step> cheap = work instanceof Operate ? Optional.empty() : cheapStep(work);
            if (cheap.isPresent()) {
                finish(waiting.removeFirst(), cheap.get(), now);
            } else {
                running = fleet.solves().add(id, view.twin(), view.state(), work.event());
            }
        }
        if (waiting.size() < waited && (!view.state().equals(before) || store.hasJournal())) {
            checkpoint();
        }
        solve = running;
    }

    void close() {
        CompletableFuture<Step> running = solve;
        if (running != null) {
            running.cancel(false);
        }
        Stream.concat(
                        requests.stream(),
                        waiting.stream().filter(Operate.class::isInstance).map(work -> ((Operate) work).request()))
                .forEach(request -> request.abandon(Fleet.MOVING));
    }

    private Take take(long number, Message message) {
        ZoneId zone = view.twin().feeder().site().timezone();
        Telemetry read = TelemetryJson.read(Topic.of(id, Topic.Kind.TELEMETRY), message.payload(), zone);
        Event event = read.event(message.received(), view.twin().settings().clock());
        return new Take(event, number, message, read.faults());
    }

    private Optional<Step> cheapStep(Work work) {
        try {
            return view.twin().stepIfCheap(view.state(), work.event());
        } catch (RuntimeException e) {
            // The solver meets the same fault, reports it, and falls back.
            return Optional.empty();
        }
    }

    private void collect(Work work, CompletableFuture<Step> done, Instant now) {
        Step step;
        try {
            step = done.join();
        } catch (CompletionException e) {
            fail(work, Objects.requireNonNullElse(e.getCause(), e), now);
            return;
        }
        finish(work, step, now);
    }

    private void fail(Work work, Throwable failure, Instant now) {
        if (work instanceof Operate operate) {
            operate.request().answer().completeExceptionally(failure);
            return;
        }
        LOG.errorf(failure, "%s: the twin could not even fall back", id);
        if (work instanceof Take take) {
            drop(take, "the twin failed on this message: " + failure);
        } else {
            noTickBefore = now.plus(TICK_RETRY);
        }
    }

    private void finish(Work work, Step step, Instant now) {
        setState(step.state());
        if (work instanceof Take take && !take.message().applied()) {
            report(take, step.receipt());
        }
        for (Outcome outcome : step.outcomes()) {
            if (history.isNextInterval(outcome)) {
                intervals.incrementAndGet();
            }
            history.add(outcome.decision());
            outputs.decided(id, outcome.decision(), outcome.commands());
            fleet.observer().decided(id, outcome, Duration.between(work.event().now(), now));
        }
        if (work instanceof Operate operate) {
            ActRequest request = operate.request();
            var recorded = new RecordedAct(
                    work.event().now(), request.by(), step.state().sequence(), request.act(), null);
            history.add(recorded);
            LOG.infof("%s: %s", id, recorded.tree());
            outputs.acted(id, request, recorded);
        }
    }

    private void report(Take take, Receipt receipt) {
        List<String> reasons = new ArrayList<>(take.faults());
        receipt.refused().forEach(refusal -> reasons.add(refusal.message()));
        if (!reasons.isEmpty()) {
            outputs.rejected(id, take.message(), reasons);
        }
        if (!take.faults().isEmpty()) {
            fleet.observer().unread(id, take.faults().size());
        }
        fleet.observer().received(id, receipt);
    }

    private void drop(Take take, String reason) {
        outputs.rejected(id, take.message(), List.of(reason));
        fleet.observer().unread(id, 1);
    }

    private void checkpoint() {
        long next = waiting.stream()
                .filter(Take.class::isInstance)
                .mapToLong(work -> ((Take) work).number())
                .findFirst()
                .orElse(store.nextMessage());
        store.checkpoint(new Checkpoint(next, view.state()), meters() + USUAL_BACKLOG);
    }

    private int meters() {
        Feeder feeder = view.twin().feeder();
        return feeder.devices().size() + feeder.network().loads().size();
    }

    private void setState(TwinState state) {
        view = new FeederView(id, view.twin(), state, view.problem());
    }
}
