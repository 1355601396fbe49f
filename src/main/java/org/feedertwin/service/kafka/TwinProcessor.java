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
import org.feedertwin.twin.Twin;
import org.jspecify.annotations.Nullable;

/** One partition's feeders. It hands each record to its feeder's {@link Lane}, and keeps time for them all. */
final class TwinProcessor implements Processor<String, byte[], String, byte[]> {
    /** Each punctuation ends in a commit, so the fast one runs only while a solve is awaited. */
    static final Duration BEAT = Duration.ofMillis(500);

    private static final Duration COLLECT = Duration.ofMillis(10);
    private static final Duration RESTORING_PER_BEAT = Duration.ofMillis(300);

    private final Fleet fleet;
    private final int partitions;
    private @Nullable Task task;

    private TwinProcessor(Fleet fleet, int partitions) {
        this.fleet = fleet;
        this.partitions = partitions;
    }

    static Topology topology(Fleet fleet, Cluster.Layout layout) {
        Topics topics = fleet.topics();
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
                .addProcessor("twin", () -> new TwinProcessor(fleet, layout.partitions()), "inputs")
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
        private final Map<String, Lane> lanes = new HashMap<>();
        private final Set<Lane> solving = new LinkedHashSet<>();
        private final Set<String> unopened = new LinkedHashSet<>();
        private int catalogVersion = -1;
        private @Nullable Cancellable collecting;

        Task(ProcessorContext<String, byte[]> context) {
            this.context = context;
            store = context.getStateStore(FeederStore.NAME);
            outputs = new Outputs(context, fleet.topics());
            gate = new TickGate(now());
            fleet.beat(this);
            context.schedule(BEAT, PunctuationType.WALL_CLOCK_TIME, time -> beat());
        }

        void process(Record<String, byte[]> received) {
            String topic = context.recordMetadata().map(RecordMetadata::topic).orElse("");
            if (topic.equals(fleet.topics().acts())) {
                outputs.actCommitted(received.headers());
                return;
            }
            var message = new Message(
                    now(),
                    Outputs.header(received.headers(), Outputs.ORIGIN).orElse(topic),
                    Objects.requireNonNullElse(received.value(), new byte[0]),
                    false);
            gate.arrived(message.received(), Instant.ofEpochMilli(received.timestamp()));
            String key = Objects.requireNonNullElse(received.key(), "");
            String id = Names.normal(key.substring(0, Math.min(key.length(), Topics.LONGEST_KEY)));
            Twin twin = fleet.catalog().twin(id).orElse(null);
            if (twin == null) {
                refuse(
                        id,
                        message,
                        id.isEmpty()
                                ? "the record has no key; it must be the feeder's id"
                                : "no feeder " + Names.quote(id) + " is served");
            } else if (owns(id)) {
                Lane lane = lane(id, twin);
                lane.offer(message);
                watch(lane);
            } else if (message.payload().length > Payloads.MAX_BYTES) {
                // A compressed record can be larger than any that may be sent on.
                refuse(id, message, Payloads.TOO_LARGE);
            } else {
                // Producers outside Java hash keys differently, and a key may be in another letter case.
                outputs.rerouted(id, message);
            }
        }

        private void refuse(String id, Message message, String reason) {
            outputs.rejected(id.isEmpty() ? null : id, message, List.of(reason));
            fleet.observer().unread(Fleet.NO_FEEDER, 1);
        }

        private boolean owns(String id) {
            return Topics.partitionOf(id, partitions) == context.taskId().partition();
        }

        private Lane lane(String id, Twin twin) {
            Lane lane = lanes.get(id);
            if (lane == null) {
                lane = new Lane(id, twin, new FeederStore(store, id), outputs, fleet, now());
                lanes.put(id, lane);
                fleet.opened(lane);
                lane.advance(now());
            }
            return lane;
        }

        private void beat() {
            fleet.beat(this);
            followCatalog();
            Instant now = now();
            gate.beat(now, fleet.brokerAnswers());
            for (Lane lane : lanes.values()) {
                lane.beat(now, gate);
                watch(lane);
            }
        }

        private void followCatalog() {
            for (Lane lane : List.copyOf(lanes.values())) {
                String problem = fleet.catalog().problem(lane.id()).orElse(null);
                fleet.catalog().twin(lane.id()).ifPresentOrElse(twin -> lane.use(twin, problem), () -> release(lane));
            }
            if (catalogVersion != fleet.catalogVersion()) {
                catalogVersion = fleet.catalogVersion();
                fleet.catalog().ids().stream().filter(this::owns).forEach(unopened::add);
            }
            // A feeder that sends nothing must be opened too, or its deadlines would never fire.
            long end = System.nanoTime() + RESTORING_PER_BEAT.toNanos();
            for (Iterator<String> ids = unopened.iterator();
                    ids.hasNext() && System.nanoTime() - end < 0;
                    ids.remove()) {
                String id = ids.next();
                fleet.catalog().twin(id).ifPresent(twin -> lane(id, twin));
            }
        }

        private void watch(Lane lane) {
            if (lane.isSolving() && solving.add(lane) && collecting == null) {
                collecting = context.schedule(COLLECT, PunctuationType.WALL_CLOCK_TIME, time -> collect());
            }
        }

        private void collect() {
            Instant now = now();
            solving.forEach(lane -> lane.advance(now));
            solving.removeIf(lane -> !lane.isSolving());
            if (solving.isEmpty() && collecting != null) {
                collecting.cancel();
                collecting = null;
            }
        }

        private void release(Lane lane) {
            lanes.remove(lane.id());
            solving.remove(lane);
            lane.close();
            fleet.closed(lane);
        }

        void close() {
            List.copyOf(lanes.values()).forEach(this::release);
            outputs.close();
            fleet.ended(this);
        }

        private Instant now() {
            return Instant.ofEpochMilli(context.currentSystemTimeMs());
        }
    }
}
