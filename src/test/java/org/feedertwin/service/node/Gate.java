package org.feedertwin.service.node;

import static org.feedertwin.testing.Eventually.eventually;

import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.feedertwin.service.host.Solver;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;

/** Holds up every decision that follows the readings of one interval, until it is closed. */
final class Gate implements Solver.Steps, AutoCloseable {
    private final Instant interval;
    private final CompletableFuture<Void> opened = new CompletableFuture<>();
    private final AtomicInteger callers = new AtomicInteger();

    Gate(Instant interval) {
        this.interval = interval;
    }

    @Override
    public Step step(Twin twin, TwinState state, Event event) {
        if (event instanceof Event.Readings batch
                && batch.readings().get(0).start().equals(interval)) {
            callers.incrementAndGet();
            opened.join();
        }
        return twin.step(state, event);
    }

    void awaitCallers(int count) {
        eventually().until(() -> callers.get() >= count);
    }

    @Override
    public void close() {
        opened.complete(null);
    }
}
