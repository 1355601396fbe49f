package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.service.Health;
import org.feedertwin.service.Logs;
import org.feedertwin.service.Observer;
import org.feedertwin.service.PlantTransport;
import org.feedertwin.service.Threads;
import org.feedertwin.twin.message.Reading;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Joins simulated feeders to a fleet. */
public final class KafkaTransport implements PlantTransport {
    private static final Logger LOG = Logger.getLogger(KafkaTransport.class);
    private static final int READINGS_IN_AN_ARRAY = 1000;

    private final KafkaSettings settings;
    private final boolean arrays;
    private final Cluster cluster;
    private final Sender sender;
    private volatile @Nullable Thread reader;
    private volatile boolean listening;
    private volatile boolean closed;

    /** @param arrays whether to send arrays of readings, in place of one record for each meter */
    public KafkaTransport(KafkaSettings settings, boolean arrays) {
        Logs.toStandardError();
        this.settings = settings;
        this.arrays = arrays;
        cluster = new Cluster(settings, settings.topics().external());
        sender = new Sender(settings);
    }

    @Override
    public void open(Set<String> feeders, Listener listener) {
        cluster.start(Observer.NONE);
        reader = Threads.start("kafka-commands", () -> keepListening(feeders, listener));
    }

    private void keepListening(Set<String> feeders, Listener listener) {
        while (cluster.awaitUsable(() -> closed)) {
            try (var outbound = new OutboundReader(settings, null, feeders::contains)) {
                while (!closed) {
                    outbound.poll().forEach(message -> tell(listener, message));
                    listening = outbound.hasRecalled();
                }
            } catch (KafkaException e) {
                listening = false;
                cluster.pauseAfter("read the commands", e);
            }
        }
    }

    private static void tell(Listener listener, OutboundReader.Outbound message) {
        String feeder = message.topic().feeder();
        try {
            switch (message.topic().kind()) {
                case COMMAND -> listener.command(feeder, CommandJson.read(message.payload(), null));
                case DECISION -> listener.decision(feeder, DecisionJson.read(message.payload()));
                default -> listener.rejected(feeder, Rejection.read(message.payload()));
            }
        } catch (MessageException e) {
            LOG.warnf("A message for %s cannot be read: %s", feeder, e.getMessage());
        }
    }

    @Override
    public Health readiness() {
        Health broker = cluster.readiness();
        return !broker.up() || listening ? broker : Health.down("not listening for commands yet");
    }

    @Override
    public CompletableFuture<Void> sendStart(String feeder, Instant firstInterval) {
        return send(feeder, TelemetryJson.writeStart(firstInterval));
    }

    @Override
    public CompletableFuture<Void> send(String feeder, List<Reading> readings) {
        List<CompletableFuture<Void>> sent = new ArrayList<>();
        int size = arrays ? READINGS_IN_AN_ARRAY : 1;
        for (int from = 0; from < readings.size(); from += size) {
            List<Reading> some = readings.subList(from, Math.min(readings.size(), from + size));
            CompletableFuture<Void> one =
                    send(feeder, arrays ? TelemetryJson.write(some) : TelemetryJson.write(some.get(0)));
            if (one.isCompletedExceptionally()) {
                return one;
            }
            sent.add(one);
        }
        return CompletableFuture.allOf(sent.toArray(CompletableFuture<?>[]::new));
    }

    private CompletableFuture<Void> send(String feeder, byte[] payload) {
        return sender.send(settings.topics().telemetry(), feeder, payload, List.of());
    }

    @Override
    public void close() {
        closed = true;
        sender.close();
        cluster.close();
        Thread running = reader;
        if (running != null) {
            Threads.join(running, Duration.ofSeconds(2));
        }
    }
}
