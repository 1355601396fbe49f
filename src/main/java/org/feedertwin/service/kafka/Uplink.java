package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Threads;
import org.feedertwin.service.mqtt.MqttDelivery;
import org.jspecify.annotations.Nullable;

/** The gateway's way from MQTT to Kafka. It acknowledges messages in their order, each once Kafka has it. */
final class Uplink implements AutoCloseable {
    private static final int ROOM_BYTES = 32 << 20;
    private static final int OVERHEAD_BYTES = 1 << 10;
    private static final int LARGEST_BATCH = 2_000;
    private static final long GLANCE_MS = 100;

    private record Parcel(String topic, String feeder, byte[] payload, String origin) {}

    private final Topics topics;
    private final Cluster cluster;
    private final Sender sender;
    private final BlockingQueue<MqttDelivery> queue = new LinkedBlockingQueue<>();
    private final Semaphore room = new Semaphore(ROOM_BYTES);
    private final Thread worker = Threads.named("gateway-up").newThread(this::run);
    private volatile Observer observer = Observer.NONE;
    private volatile @Nullable String problem;
    private volatile boolean closed;

    Uplink(KafkaSettings settings, Cluster cluster) {
        this.topics = settings.topics();
        this.cluster = cluster;
        this.sender = new Sender(settings);
    }

    void start(Observer told) {
        observer = told;
        worker.start();
    }

    /** Blocks while the queue is full, which leaves the rest with the MQTT broker. */
    void offer(MqttDelivery delivery) {
        try {
            while (!closed) {
                if (room.tryAcquire(size(delivery), GLANCE_MS, TimeUnit.MILLISECONDS)) {
                    queue.add(delivery);
                    return;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static int size(MqttDelivery delivery) {
        return Math.min(ROOM_BYTES, OVERHEAD_BYTES + delivery.payload().length);
    }

    private void run() {
        try {
            while (!closed) {
                MqttDelivery first = queue.poll(GLANCE_MS, TimeUnit.MILLISECONDS);
                if (first != null) {
                    List<MqttDelivery> batch = new ArrayList<>(List.of(first));
                    queue.drainTo(batch, LARGEST_BATCH);
                    carry(batch);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void carry(List<MqttDelivery> batch) throws InterruptedException {
        List<Parcel> parcels =
                batch.stream().flatMap(one -> parcel(one).stream()).toList();
        while (cluster.awaitUsable(() -> closed)) {
            try {
                send(parcels);
                problem = null;
                for (MqttDelivery delivery : batch) {
                    delivery.acknowledgement().run();
                    room.release(size(delivery));
                }
                return;
            } catch (ExecutionException e) {
                problem = "Kafka does not take the telemetry: " + Cluster.describe(e);
                cluster.pauseAfter("pass telemetry on", e);
            }
        }
    }

    private void send(List<Parcel> parcels) throws ExecutionException, InterruptedException {
        List<CompletableFuture<Void>> sent = new ArrayList<>();
        for (Parcel parcel : parcels) {
            CompletableFuture<Void> one = sender.send(
                    parcel.topic(), parcel.feeder(), parcel.payload(), Outputs.header(Outputs.ORIGIN, parcel.origin()));
            sent.add(one);
            if (one.isCompletedExceptionally()) {
                break;
            }
        }
        for (CompletableFuture<Void> one : sent) {
            one.get();
        }
    }

    /** A rejection goes to Kafka too, and so comes back to MQTT by the usual way. */
    private Optional<Parcel> parcel(MqttDelivery delivery) {
        return Topic.parse(delivery.topic()).map(topic -> {
            try {
                return new Parcel(topics.telemetry(), topic.feeder(), addressed(topic, delivery), delivery.topic());
            } catch (MessageException e) {
                observer.unread(Instance.NO_FEEDER, 1);
                var rejection = Rejection.of(
                        Instant.now(), delivery.topic(), List.of(String.valueOf(e.getMessage())), delivery.payload());
                return new Parcel(topics.rejected(), topic.feeder(), rejection.write(), delivery.topic());
            }
        });
    }

    private static byte[] addressed(Topic topic, MqttDelivery delivery) {
        byte[] payload = TelemetryJson.addressed(topic, delivery.payload());
        // Naming the device in each item of an array may have made it too large.
        Payloads.requireSize(payload);
        return payload;
    }

    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    boolean isAlive() {
        return worker.isAlive();
    }

    /** What has not been acknowledged by then, the MQTT broker brings again. */
    @Override
    public void close() {
        closed = true;
        sender.close();
        Threads.join(worker, Duration.ofSeconds(2));
    }
}
