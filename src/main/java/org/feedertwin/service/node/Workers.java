package org.feedertwin.service.node;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.feedertwin.service.Threads;
import org.jboss.logging.Logger;

/**
 * Gives lanes their turns, first come first served, on one thread for each core. A turn that drags on is given a thread
 * more in its place, so that slow feeders share the processor with the others and do not stand before them. Each further
 * thread takes twice as long to earn: when all feeders are slow, a thread for each would make all miss their deadlines.
 */
final class Workers {
    private static final Duration SLOW = Duration.ofMillis(500);
    private static final int USUAL = Math.max(2, Runtime.getRuntime().availableProcessors());

    private final ThreadPoolExecutor pool = new ThreadPoolExecutor(
            USUAL, USUAL, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), Threads.named("lane"));
    private final Set<Lane> queued = ConcurrentHashMap.newKeySet();
    private final Map<Lane, Long> runningSinceNanos = new ConcurrentHashMap<>();

    /** Queues a turn if the lane has work, unless it has a turn already. */
    void offer(Lane lane) {
        if (!pool.isShutdown() && lane.hasWork(Instant.now()) && queued.add(lane)) {
            try {
                pool.execute(() -> run(lane));
            } catch (RejectedExecutionException stopping) {
                queued.remove(lane);
            }
        }
    }

    private void run(Lane lane) {
        runningSinceNanos.put(lane, System.nanoTime());
        try {
            if (!pool.isShutdown()) {
                lane.turn();
            }
        } finally {
            runningSinceNanos.remove(lane);
            queued.remove(lane);
        }
        offer(lane);
    }

    /** The lanes whose turn has lasted longer than this. */
    List<Lane> slowerThan(Duration time) {
        long now = System.nanoTime();
        return runningSinceNanos.entrySet().stream()
                .filter(turn -> now - turn.getValue() > time.toNanos())
                .map(Map.Entry::getKey)
                .toList();
    }

    boolean isIdle(Lane lane) {
        return !queued.contains(lane);
    }

    /** To be called often, from one thread. */
    void resize() {
        int extra = 0;
        while (slowerThan(SLOW.multipliedBy(1L << extra)).size() > extra) {
            extra++;
        }
        int size = USUAL + extra;
        if (size > pool.getMaximumPoolSize()) {
            pool.setMaximumPoolSize(size);
            pool.setCorePoolSize(size);
        } else if (size < pool.getMaximumPoolSize()) {
            pool.setCorePoolSize(size);
            pool.setMaximumPoolSize(size);
        }
    }

    /** Lets the turns in hand end, and begins no more. */
    void stop(Duration patience) {
        pool.shutdown();
        try {
            if (!pool.awaitTermination(patience.toMillis(), TimeUnit.MILLISECONDS)) {
                Logger.getLogger(Workers.class).error("Stopping with a decision unfinished");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
