package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.twin.Twin;
import org.jspecify.annotations.Nullable;

/** One partition's feeders. It hands each record to its feeder's {@link KafkaFeeder}, and keeps time for them all. */
final class TwinProcessor implements Processor<String, byte[], String, byte[]> {
    /** Each punctuation ends in a commit, so the fast one runs only while a solve is awaited. */
    static final Duration BEAT = Duration.ofMillis(500);

    private static final Duration COLLECT = Duration.ofMillis(10);
    private static final Duration RESTORING_PER_BEAT = Duration.ofMillis(300);

    private final Instance instance;
    private final int partitions;
    private @Nullable Task task;

    private TwinProcessor(Instance instance, int partitions) {
        this.instance = instance;
        this.partitions = partitions;
    }

    static Topology topology(Instance instance, Cluster.Layout layout) {
        Topics topics = instance.topics();
        // By default one record with no timestamp would stop the application.
        TimestampExtractor timestamps = (received, partitionTime) -> Math.max(received.timestamp(), 0);
        Topology topology = new Topology()
                .addSource(
                        AutoOffsetReset.earliest(),
                        "inputs",
                        timestamps,
                        new StringDeserializer(),
                        new ByteArrayDeserializer(),
                        topics.inputs().toArray(String[]::new))
                .addProcessor("twin", () -> new TwinProcessor(instance, layout.partitions()), "inputs")
                .addStateStore(FeederStore.builder(layout.replicationFactor()), "twin");
        for (String topic : topics.all()) {
            if (!topic.equals(topics.telemetry())) {
                topology.addSink(topic, topic, new StringSerializer(), new ByteArraySerializer(), "twin");
            }
        }
        return topology;
    }

    @Override
    public void init(ProcessorContext<String, byte[]> context) {
        task = new Task(context);
    }

    @Override
    public void process(Record<String, byte[]> received) {
        Objects.requireNonNull(task).process(received);
    }

    @Override
    public void close() {
        if (task != null) {
            task.close();
            task = null;
        }
    }

    /** Lives from {@code init} to {@code close}. After an aborted transaction Streams starts another. */
    private final class Task {
        private final ProcessorContext<String, byte[]> context;
        private final KeyValueStore<String, byte[]> store;
        private final Outputs outputs;
        private final TickGate gate;
        private final Map<String, KafkaFeeder> feeders = new HashMap<>();
        private final Set<KafkaFeeder> solving = new LinkedHashSet<>();
        private final Set<String> unopened = new LinkedHashSet<>();
        private int catalogVersion = -1;
        private @Nullable Cancellable collecting;

        Task(ProcessorContext<String, byte[]> context) {
            this.context = context;
            store = context.getStateStore(FeederStore.NAME);
            outputs = new Outputs(context, instance.topics());
            gate = new TickGate(now());
            instance.beat(this);
            context.schedule(BEAT, PunctuationType.WALL_CLOCK_TIME, time -> beat());
        }

        void process(Record<String, byte[]> received) {
            String topic = context.recordMetadata().map(RecordMetadata::topic).orElse("");
            if (topic.equals(instance.topics().acts())) {
                outputs.actCommitted(received.headers());
                return;
            }
            var message = new Message(
                    now(),
                    Outputs.header(received.headers(), Outputs.ORIGIN).orElse(topic),
                    Objects.requireNonNullElse(received.value(), new byte[0]),
                    false);
            Instant sent = Instant.ofEpochMilli(received.timestamp());
            gate.arrived(message.received(), sent);
            String key = Objects.requireNonNullElse(received.key(), "");
            String id = Names.normal(key.substring(0, Math.min(key.length(), Topics.LONGEST_KEY)));
            Twin twin = instance.catalog().twin(id).orElse(null);
            if (twin == null) {
                refuse(
                        id,
                        message,
                        id.isEmpty()
                                ? "the record has no key; it must be the feeder's id"
                                : "no feeder " + Names.quote(id) + " is served");
            } else if (message.payload().length > Payloads.MAX_BYTES) {
                // A compressed record can be larger than any that may be stored or sent on.
                refuse(id, message, Payloads.TOO_LARGE);
            } else if (owns(id)) {
                KafkaFeeder feeder = feeder(id, twin);
                feeder.offer(message, sent);
                watch(feeder);
            } else {
                // Producers outside Java hash keys differently, and a key may be in another letter case.
                outputs.rerouted(id, message);
            }
        }

        private void refuse(String id, Message message, String reason) {
            outputs.rejected(
                    id.isEmpty() ? null : id,
                    Rejection.of(message.received(), message.topic(), List.of(reason), message.payload()));
            instance.observer().unread(feeders.containsKey(id) ? id : Instance.NO_FEEDER, 1);
        }

        private boolean owns(String id) {
            return Topics.partitionOf(id, partitions) == context.taskId().partition();
        }

        private KafkaFeeder feeder(String id, Twin twin) {
            KafkaFeeder feeder = feeders.get(id);
            if (feeder == null) {
                feeder = new KafkaFeeder(id, twin, new FeederStore(store, id), outputs, gate, instance);
                feeders.put(id, feeder);
                instance.opened(feeder);
            }
            return feeder;
        }

        private void beat() {
            instance.beat(this);
            followCatalog();
            gate.beat(now(), instance.brokerAnswers());
            for (KafkaFeeder feeder : feeders.values()) {
                feeder.advance();
                watch(feeder);
            }
        }

        private void followCatalog() {
            for (KafkaFeeder feeder : List.copyOf(feeders.values())) {
                Twin twin = instance.catalog().twin(feeder.worker.id()).orElse(null);
                if (twin == null) {
                    release(feeder);
                } else if (feeder.worker.use(twin)) {
                    instance.observer().serving(instance.view(feeder));
                }
            }
            if (catalogVersion != instance.catalogVersion()) {
                catalogVersion = instance.catalogVersion();
                instance.catalog().ids().stream().filter(this::owns).forEach(unopened::add);
            }
            // A feeder that sends nothing must be opened too, or its deadlines would never fire.
            long end = System.nanoTime() + RESTORING_PER_BEAT.toNanos();
            for (Iterator<String> ids = unopened.iterator();
                    ids.hasNext() && System.nanoTime() - end < 0;
                    ids.remove()) {
                String id = ids.next();
                instance.catalog().twin(id).ifPresent(twin -> feeder(id, twin));
            }
        }

        private void watch(KafkaFeeder feeder) {
            if (feeder.worker.solve().isPresent() && solving.add(feeder) && collecting == null) {
                collecting = context.schedule(COLLECT, PunctuationType.WALL_CLOCK_TIME, time -> collect());
            }
        }

        private void collect() {
            solving.forEach(KafkaFeeder::advance);
            solving.removeIf(feeder -> feeder.worker.solve().isEmpty());
            if (solving.isEmpty() && collecting != null) {
                collecting.cancel();
                collecting = null;
            }
        }

        private void release(KafkaFeeder feeder) {
            feeders.remove(feeder.worker.id());
            solving.remove(feeder);
            feeder.worker.close(Instance.MOVING);
            instance.closed(feeder);
        }

        void close() {
            List.copyOf(feeders.values()).forEach(this::release);
            outputs.close();
            instance.ended(this);
        }

        private Instant now() {
            return outputs.now();
        }
    }
}
