package org.feedertwin.service;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Reading;

/** How simulated feeders reach their twins: over MQTT or over Kafka. */
public interface PlantTransport extends AutoCloseable {
    /** Hears the twins, on the transport's thread. A decision's commands may come before or after it. */
    interface Listener {
        void command(String feeder, Command command);

        void decision(String feeder, Decision decision);

        void rejected(String feeder, Rejection rejection);
    }

    /** Begins to listen for these feeders, without waiting for the broker. */
    void open(Set<String> feeders, Listener listener);

    /** Whether the broker is there and the listener would hear an answer. */
    Health readiness();

    /** Asks for the first interval's commands. Completes once the broker has the request. */
    CompletableFuture<Void> sendStart(String feeder, Instant firstInterval);

    /** Completes once the broker has them all. If it fails, the caller sends them again. It may block for a while. */
    CompletableFuture<Void> send(String feeder, List<Reading> readings);

    @Override
    void close();
}
