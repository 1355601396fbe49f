package org.feedertwin.service.node;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.host.FeederWorker;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.twin.Step;
import org.jboss.logging.Logger;

/** Gives one feeder's worker its turns on the node's threads. Turns are short, so that a flood on one feeder holds up no other. */
final class NodeFeeder implements Field.Receiver {
    private static final Logger LOG = Logger.getLogger(NodeFeeder.class);
    private static final int EVENTS_A_TURN = 32;
    private static final Duration PAUSE_AFTER_FAULT = Duration.ofSeconds(5);

    final FeederWorker worker;

    private final StoredFeeder storage;
    private final FeederCatalog catalog;
    private final Executor threads;
    private final AtomicBoolean wanted = new AtomicBoolean();
    private final AtomicBoolean saveWanted = new AtomicBoolean();
    private final AtomicBoolean awaitsSolve = new AtomicBoolean();
    private final AtomicBoolean hasTurn = new AtomicBoolean();
    private volatile Instant turnBegan = Instant.MAX;
    private volatile Instant failingSince = Instant.MAX;
    private volatile Instant pausedUntil = Instant.MIN;

    NodeFeeder(FeederWorker worker, StoredFeeder storage, FeederCatalog catalog, Executor threads) {
        this.worker = worker;
        this.storage = storage;
        this.catalog = catalog;
        this.threads = threads;
    }

    @Override
    public CompletableFuture<Void> take(JournalEntry entry) {
        return storage.append(entry).thenRun(this::wake);
    }

    @Override
    public void connected() {
        worker.republish();
        wake();
    }

    @Override
    public FeederView view() {
        return worker.view(catalog.problem(worker.id()).orElse(null));
    }

    void saveSoon() {
        saveWanted.set(true);
        wake();
    }

    /** There may be work. */
    void wake() {
        wanted.set(true);
        beat(Instant.now());
    }

    /** Queues a turn if there is cause, unless it has one already. */
    void beat(Instant now) {
        if ((wanted.get() || (worker.solve().isEmpty() && !worker.isFinished() && worker.isTickDue(now)))
                && !now.isBefore(pausedUntil)
                && hasTurn.compareAndSet(false, true)) {
            try {
                threads.execute(this::turn);
            } catch (RejectedExecutionException stopping) {
                hasTurn.set(false);
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The worker reads the solve's result.
    private void turn() {
        turnBegan = Instant.now();
        wanted.set(false);
        try {
            if (worker.advance(EVENTS_A_TURN)) {
                wanted.set(true);
            }
            if (saveWanted.getAndSet(false)) {
                worker.save();
            }
            CompletableFuture<Step> solve = worker.solve().orElse(null);
            if (solve == null) {
                storage.takeOverflow()
                        .ifPresent(refused -> worker.refuse(
                                refused.latest(),
                                refused.count(),
                                "the feeder's backlog is full; messages refused, this the last: " + refused.count()));
            } else if (awaitsSolve.compareAndSet(false, true)) {
                solve.whenComplete((step, failure) -> {
                    awaitsSolve.set(false);
                    wake();
                });
            }
            failingSince = Instant.MAX;
        } catch (RuntimeException e) {
            LOG.errorf(e, "%s is paused for %d s", worker.id(), PAUSE_AFTER_FAULT.toSeconds());
            failingSince = Collections.min(List.of(failingSince, turnBegan));
            pausedUntil = Instant.now().plus(PAUSE_AFTER_FAULT);
            wanted.set(true);
        } finally {
            turnBegan = Instant.MAX;
            hasTurn.set(false);
        }
        if (wanted.get()) {
            beat(Instant.now());
        }
    }

    boolean isIdle() {
        return !hasTurn.get() && worker.solve().isEmpty();
    }

    boolean isStuckSince(Instant time) {
        return turnBegan.isBefore(time);
    }

    boolean isFailingSince(Instant time) {
        return failingSince.isBefore(time);
    }
}
