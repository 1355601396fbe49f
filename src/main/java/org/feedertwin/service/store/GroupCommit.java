package org.feedertwin.service.store;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.feedertwin.service.Host;
import org.feedertwin.service.Threads;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that writes. Whatever has queued up during a commit shares the next, so the disk's flush is paid once
 * for many messages. While the disk refuses, it keeps trying and its callers wait, but for the impatient.
 */
final class GroupCommit implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(GroupCommit.class);
    private static final int MOST_QUEUED_BYTES = 16 << 20;
    private static final int LEAST_BYTES = 1024;
    private static final long RETRY_MS = 1000;

    private record Task(Database.Work work, int bytes, boolean patient, CompletableFuture<Void> stored) {}

    /** Makes the database sound again. */
    @FunctionalInterface
    interface Repair {
        void run() throws SQLException, IOException;
    }

    private final Database database;
    private final Repair repair;
    private final Thread thread = Threads.named("store").newThread(this::writeUntilClosed);
    private List<Task> queue = new ArrayList<>();
    private long queuedBytes;
    private boolean closed;
    private volatile @Nullable Instant busySince;
    private volatile @Nullable String problem;

    GroupCommit(Database database, Repair repair) {
        this.repair = repair;
        this.database = database;
        thread.start();
    }

    /** Blocks while the queue is full. Futures complete in order, on the writing thread. */
    CompletableFuture<Void> submit(int bytes, Database.Work work) {
        return submit(bytes, true, work);
    }

    /** @param patient false for work that must not take effect later, if the disk refuses it now */
    synchronized CompletableFuture<Void> submit(int bytes, boolean patient, Database.Work work) {
        while (queuedBytes > MOST_QUEUED_BYTES && !closed) {
            pause(0);
        }
        if (closed) {
            return CompletableFuture.failedFuture(new IllegalStateException("the store is closed"));
        }
        var task = new Task(work, Math.max(bytes, LEAST_BYTES), patient, new CompletableFuture<>());
        queue.add(task);
        queuedBytes += task.bytes();
        notifyAll();
        return task.stored();
    }

    /** Since when the commit in hand has been tried. */
    Optional<Instant> busySince() {
        return Optional.ofNullable(busySince);
    }

    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    private void writeUntilClosed() {
        for (List<Task> batch = take(); !batch.isEmpty(); batch = take()) {
            busySince = Instant.now();
            try {
                commit(batch);
                batch.forEach(task -> task.stored().complete(null));
            } catch (SQLException | RuntimeException e) {
                LOG.error("A write to the store was given up", e);
                batch.forEach(task -> task.stored().completeExceptionally(e));
            }
            busySince = null;
        }
    }

    private synchronized List<Task> take() {
        while (queue.isEmpty() && !closed) {
            pause(0);
        }
        List<Task> batch = queue;
        queue = new ArrayList<>();
        queuedBytes = 0;
        notifyAll();
        return batch;
    }

    private void commit(List<Task> batch) throws SQLException {
        boolean repaired = false;
        while (true) {
            try {
                database.transact(unused -> {
                    for (Task task : batch) {
                        task.work().run(database);
                    }
                });
                problem = null;
                return;
            } catch (SQLException e) {
                if (DamagedFiles.isDamage(e) && !repaired && repaired()) {
                    repaired = true;
                    continue;
                }
                if (problem == null) {
                    LOG.errorf("The store cannot be written, so nothing is acknowledged or sent: %s", e.getMessage());
                }
                problem = String.valueOf(e.getMessage());
                giveUpTheImpatient(batch);
                if (!waitToRetry()) {
                    throw e;
                }
            }
        }
    }

    private boolean repaired() {
        try {
            repair.run();
            return true;
        } catch (SQLException | IOException e) {
            LOG.error("The damaged store could not be set aside", e);
            return false;
        }
    }

    private synchronized void giveUpTheImpatient(List<Task> batch) {
        var refusal =
                new Host.UnavailableException("the store cannot be written: " + problem + "; the act was not done");
        for (List<Task> tasks : List.of(batch, queue)) {
            tasks.removeIf(task -> !task.patient() && task.stored().completeExceptionally(refusal));
        }
    }

    private synchronized boolean waitToRetry() {
        long until = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(RETRY_MS);
        while (!closed && System.nanoTime() - until < 0) {
            pause(RETRY_MS);
        }
        return !closed;
    }

    @SuppressWarnings("WaitNotInLoop") // Each caller is the loop.
    private synchronized void pause(long millis) {
        try {
            wait(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the store", e);
        }
    }

    /** Writes what is queued, and stops. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            notifyAll();
        }
        Threads.join(thread, Duration.ofSeconds(30));
    }
}
