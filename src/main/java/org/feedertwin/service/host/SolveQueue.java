package org.feedertwin.service.host;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.feedertwin.service.Threads;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;

/**
 * Runs one solve for each core. A solve's turn is its arrival plus the patience of its {@link Urgency}, so feeders near a
 * limit go first and none waits for ever.
 *
 * <p>One that proves slow gives up its place, so that it delays no other feeder. Each further place takes twice as long to
 * earn: when all feeders are slow, a thread for each would make all miss their deadlines.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Every failure reaches the solve's result.
public final class SolveQueue implements Solves, AutoCloseable {
    private static final Duration SLOW = Duration.ofMillis(500);

    private final Solver solver;
    private final Duration slowAfter;
    private final ExecutorService places;
    private final Queue<Waiting> waiting =
            new PriorityBlockingQueue<>(1, (a, b) -> Long.signum(a.turnNanos() - b.turnNanos()));
    private final ExecutorService workers = Executors.newCachedThreadPool(Threads.named("decide"));
    private final AtomicInteger slow = new AtomicInteger();
    private final Map<String, Running> running = new ConcurrentHashMap<>();

    private record Running(CompletableFuture<Void> ended, long sinceNanos) {}

    private record Waiting(long turnNanos, String feeder, Supplier<Step> solve, CompletableFuture<Step> result) {}

    public SolveQueue(Solver solver) {
        this(solver, Runtime.getRuntime().availableProcessors(), SLOW);
    }

    SolveQueue(Solver solver, int cores, Duration slowAfter) {
        this.solver = solver;
        this.slowAfter = slowAfter;
        places = Executors.newFixedThreadPool(cores, Threads.named("solve-queue"));
    }

    @Override
    public CompletableFuture<Step> add(String feeder, Twin twin, TwinState state, Event event) {
        var result = new CompletableFuture<Step>();
        Duration patience = Urgency.patience(twin.feeder().rules().voltage(), state.decision(), event);
        enqueue(new Waiting(
                System.nanoTime() + patience.toNanos(), feeder, () -> solver.step(feeder, twin, state, event), result));
        return result;
    }

    private void enqueue(Waiting solve) {
        waiting.add(solve);
        places.execute(() -> begin(waiting.remove()));
    }

    private void begin(Waiting next) {
        if (next.result().isDone()) {
            return;
        }
        var mine = new Running(new CompletableFuture<>(), System.nanoTime());
        Running earlier = running.putIfAbsent(next.feeder(), mine);
        if (earlier == null) {
            run(next, mine.ended());
        } else {
            // It belongs to a worker that was closed. Beside it, the solver would give this one fallbacks.
            earlier.ended().thenRun(() -> enqueue(next));
        }
    }

    private void run(Waiting next, CompletableFuture<Void> ended) {
        CompletableFuture.supplyAsync(next.solve(), workers).whenComplete((step, failure) -> {
            running.remove(next.feeder());
            ended.complete(null);
            if (failure == null) {
                next.result().complete(step);
            } else {
                next.result().completeExceptionally(failure);
            }
        });
        for (long waits = 1;
                !Threads.await(ended, slowAfter) && !Thread.currentThread().isInterrupted();
                waits++) {
            if (waits >= 1L << slow.get()) {
                slow.incrementAndGet();
                ended.thenRun(slow::decrementAndGet);
                return;
            }
        }
    }

    public Duration deadline() {
        return solver.deadline();
    }

    /** A feeder that has had neither a decision nor its fallbacks this long after the deadline. */
    public Optional<String> stuckFor(Duration time) {
        long longest = solver.deadline().plus(time).toNanos();
        return running.entrySet().stream()
                .filter(entry -> System.nanoTime() - entry.getValue().sinceNanos() > longest)
                .map(Map.Entry::getKey)
                .findFirst();
    }

    @Override
    public void close() {
        places.shutdownNow();
        workers.shutdownNow();
        solver.close();
    }
}
