package org.feedertwin.service;

import java.util.concurrent.CompletableFuture;

/** Something that runs until it is closed: a host of twins, a gateway or a simulated feeder. */
public interface Service extends AutoCloseable {
    /** Begins the work on its own threads, without waiting for a broker. */
    void start(Observer observer);

    /** Down while a broker that it needs is away. */
    Health readiness();

    /** Down only when work is waiting and makes no progress. */
    Health liveness();

    /** Completes when it has ended by itself, exceptionally if by a fault. The process then closes it and exits. */
    CompletableFuture<Void> finished();

    /** Finishes the work in hand and stops. It may be called twice, or without a start. */
    @Override
    void close();
}
