package org.feedertwin.service.kafka;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** A producer that is made when it is first needed, and made again after a failure, since some are for good. */
final class Sender implements AutoCloseable {
    private static final Duration FAREWELL = Duration.ofSeconds(5);

    private final KafkaSettings settings;
    private @Nullable KafkaProducer<String, byte[]> producer;
    private AtomicBoolean failed = new AtomicBoolean();
    private boolean closed;

    Sender(KafkaSettings settings) {
        this.settings = settings;
    }

    /** Completes once every replica in step has the record. While the broker is away it waits, and keeps the order. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of every failure.
    CompletableFuture<Void> send(String topic, String feeder, byte[] payload, Iterable<Header> headers) {
        var sent = new CompletableFuture<Void>();
        try {
            KafkaProducer<String, byte[]> current;
            AtomicBoolean itsFailure;
            synchronized (this) {
                current = producer();
                itsFailure = failed;
            }
            current.send(new ProducerRecord<>(topic, null, feeder, payload, headers), (at, failure) -> {
                if (failure == null) {
                    sent.complete(null);
                } else {
                    itsFailure.set(true);
                    sent.completeExceptionally(failure);
                }
            });
        } catch (KafkaException | IllegalStateException e) {
            sent.completeExceptionally(e);
        }
        return sent;
    }

    private KafkaProducer<String, byte[]> producer() {
        if (closed) {
            throw new IllegalStateException("the producer is closed");
        }
        if (producer != null && failed.get()) {
            producer.close(Duration.ZERO);
            producer = null;
            failed = new AtomicBoolean();
        }
        if (producer == null) {
            producer = new KafkaProducer<>(settings.producer(), new StringSerializer(), new ByteArraySerializer());
        }
        return producer;
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (producer != null) {
            producer.close(FAREWELL);
        }
    }
}
