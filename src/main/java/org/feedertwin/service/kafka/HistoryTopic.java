package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.PackedJson;
import org.feedertwin.service.Host;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.service.host.Checkpoint;
import org.feedertwin.twin.message.Reading;
import org.jboss.logging.Logger;

/** The topic that keeps every feeder's readings and decision records, as gzipped {@link StateJson} under the feeder's id. */
public final class HistoryTopic {
    static final int DAYS = 90;
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final int READINGS_AN_ENTRY = 2_000;

    /** One record of the topic. */
    public record Entry(List<Reading> readings, List<DecisionRecord> records) {}

    private final KafkaSettings settings;

    public HistoryTopic(KafkaSettings settings) {
        this.settings = settings;
    }

    /** In values that Kafka takes whatever the size of the feeder, at the cost of detail for the very largest. */
    static List<byte[]> pack(Checkpoint checkpoint) {
        List<byte[]> values = new ArrayList<>();
        List<Reading> readings = checkpoint.readings();
        for (int from = 0; from < readings.size(); from += READINGS_AN_ENTRY) {
            values.add(PackedJson.gzip(
                    new Entry(readings.subList(from, Math.min(readings.size(), from + READINGS_AN_ENTRY)), List.of())));
        }
        for (DecisionRecord made : checkpoint.records()) {
            byte[] whole = PackedJson.gzip(new Entry(List.of(), List.of(made)));
            values.add(
                    whole.length <= FeederStore.PART_BYTES
                            ? whole
                            : PackedJson.gzip(new Entry(List.of(), List.of(made.withoutVoltages()))));
        }
        if (values.removeIf(value -> value.length > FeederStore.PART_BYTES)) {
            Logger.getLogger(HistoryTopic.class).warn("A decision is too large for the history topic, and is left out");
        }
        return values;
    }

    /** Reads a feeder's entries that were written in a span of the wall clock, oldest first. */
    public void read(String feeder, Instant first, Instant last, Consumer<Entry> visitor) {
        String topic = settings.topics().history();
        try (var consumer =
                new KafkaConsumer<>(settings.consumer(), new StringDeserializer(), new ByteArrayDeserializer())) {
            int partitions = consumer.partitionsFor(topic, PATIENCE).size();
            if (partitions == 0) {
                throw new Host.UnavailableException("Kafka has no topic " + topic);
            }
            var partition = new TopicPartition(topic, Topics.partitionOf(feeder, partitions));
            consumer.assign(List.of(partition));
            long end = offsetAt(consumer, partition, last.plusMillis(1));
            consumer.seek(partition, offsetAt(consumer, partition, first));
            Instant deadline = Instant.now().plus(PATIENCE);
            while (consumer.position(partition, PATIENCE) < end) {
                for (ConsumerRecord<String, byte[]> found : consumer.poll(Duration.ofMillis(100))) {
                    deadline = Instant.now().plus(PATIENCE);
                    if (feeder.equals(found.key()) && found.offset() < end) {
                        visit(found, visitor);
                    }
                }
                if (Instant.now().isAfter(deadline)) {
                    throw new Host.UnavailableException("Kafka does not hand over the history");
                }
            }
        } catch (KafkaException e) {
            throw new Host.UnavailableException("the history cannot be read: " + Cluster.describe(e));
        }
    }

    private static long offsetAt(KafkaConsumer<String, byte[]> consumer, TopicPartition partition, Instant time) {
        OffsetAndTimestamp found = consumer.offsetsForTimes(Map.of(partition, time.toEpochMilli()), PATIENCE)
                .get(partition);
        return found != null
                ? found.offset()
                : consumer.endOffsets(List.of(partition), PATIENCE).getOrDefault(partition, 0L);
    }

    private static void visit(ConsumerRecord<String, byte[]> found, Consumer<Entry> visitor) {
        try {
            visitor.accept(PackedJson.read(Objects.requireNonNullElse(found.value(), new byte[0]), Entry.class));
        } catch (MessageException e) {
            Logger.getLogger(HistoryTopic.class)
                    .errorf("The history's record %d is left out: %s", found.offset(), e.getMessage());
        }
    }
}
