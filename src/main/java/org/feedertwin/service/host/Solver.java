package org.feedertwin.service.host;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.feedertwin.service.Threads;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.jboss.logging.Logger;

/**
 * Steps twins under a deadline, and writes the time taken into their decisions. A solve cannot be stopped, only
 * abandoned; while one is still running its feeder gets fallbacks, so that no feeder holds more than one thread.
 */
public final class Solver implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Solver.class);

    private final Duration deadline;
    private final Steps steps;
    private final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("solve"));
    private final Set<String> running = ConcurrentHashMap.newKeySet();

    /** The twin's step, where a test may put a slow or a broken one. */
    @FunctionalInterface
    public interface Steps {
        Step step(Twin twin, TwinState state, Event event);
    }

    public Solver(Duration deadline) {
        this(deadline, Twin::step);
    }

    public Solver(Duration deadline, Steps steps) {
        this.deadline = deadline;
        this.steps = steps;
    }

    public Duration deadline() {
        return deadline;
    }

    /**
     * Applies an event, and blocks for at most the deadline and the time that fallbacks take.
     *
     * @throws IllegalArgumentException for an operator's act that cannot be done
     */
    public Step step(String feeder, Twin twin, TwinState state, Event event) {
        Optional<Step> cheap = twin.stepIfCheap(state, event);
        if (cheap.isPresent()) {
            return cheap.get();
        }
        long began = System.nanoTime();
        Step step = inTime(feeder, twin, state, event)
                .orElseGet(() -> twin.step(state, new Event.MissedDeadline(event.now(), event)));
        long micros = (System.nanoTime() - began) / 1000;
        double solveMs = (double) micros / 1000 / Math.max(1, step.outcomes().size());
        return step.amended(decision -> decision.withSolveMs(solveMs));
    }

    private Optional<Step> inTime(String feeder, Twin twin, TwinState state, Event event) {
        if (!running.add(feeder)) {
            LOG.warnf("%s: an abandoned solve is still running, so it gets fallbacks", feeder);
            return Optional.empty();
        }
        Future<Step> solve = threads.submit(() -> {
            try {
                return steps.step(twin, state, event);
            } finally {
                running.remove(feeder);
            }
        });
        try {
            return Optional.of(solve.get(deadline.toNanos(), TimeUnit.NANOSECONDS));
        } catch (TimeoutException e) {
            LOG.warnf("%s: no decision within %d ms, so it gets fallbacks", feeder, deadline.toMillis());
        } catch (ExecutionException e) {
            if (event instanceof Event.Act && e.getCause() instanceof IllegalArgumentException refusal) {
                throw refusal;
            }
            LOG.errorf(e.getCause(), "%s: the decision failed, so it gets fallbacks", feeder);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return Optional.empty();
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
