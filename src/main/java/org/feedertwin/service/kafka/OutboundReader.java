package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Topic;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Reads what the twins say, and gives each message its MQTT topic. As an MQTT broker does with retained messages, it
 * begins with each device's latest command and each feeder's latest decision. One thread uses it.
 */
final class OutboundReader implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(OutboundReader.class);

    /** How far back the commands in force are looked for. */
    private static final Duration RECALL = Duration.ofHours(3);

    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    record Outbound(Topic topic, byte[] payload) {
        boolean isRetained() {
            return topic.kind() != Topic.Kind.REJECTED;
        }
    }

    private final Topics topics;
    private final Predicate<String> wanted;
    private final KafkaConsumer<String, byte[]> consumer;

    /** For each partition that is still being recalled, the offset of its first record that is news. */
    private final Map<TopicPartition, Long> newsFrom = new HashMap<>();

    private final Map<TopicPartition, Map<Topic, Outbound>> recalled = new HashMap<>();
    private Map<TopicPartition, OffsetAndMetadata> committed = Map.of();

    /**
     * @param group under which {@link #commit} marks what was delivered; with null, all that is there now was
     * @param wanted the ids of the feeders of interest
     */
    OutboundReader(KafkaSettings settings, @Nullable String group, Predicate<String> wanted) {
        this.topics = settings.topics();
        this.wanted = wanted;
        Map<String, Object> properties = settings.consumer();
        if (group != null) {
            properties.put(ConsumerConfig.GROUP_ID_CONFIG, group);
        }
        consumer = new KafkaConsumer<>(properties, new StringDeserializer(), new ByteArrayDeserializer());
        try {
            position(group != null);
        } catch (KafkaException e) {
            close();
            throw e;
        }
    }

    private Set<TopicPartition> partitions() {
        return topics.outbound().stream()
                .flatMap(topic -> consumer.partitionsFor(topic, PATIENCE).stream())
                .map(info -> new TopicPartition(info.topic(), info.partition()))
                .collect(Collectors.toSet());
    }

    private void position(boolean grouped) {
        Set<TopicPartition> partitions = partitions();
        consumer.assign(partitions);
        long since = Instant.now().minus(RECALL).toEpochMilli();
        Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, PATIENCE);
        Map<TopicPartition, OffsetAndTimestamp> recent = consumer.offsetsForTimes(
                partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> since)), PATIENCE);
        Map<TopicPartition, OffsetAndMetadata> marks = grouped ? consumer.committed(partitions, PATIENCE) : Map.of();
        ends.forEach((partition, end) -> {
            OffsetAndTimestamp first = recent.get(partition);
            OffsetAndMetadata mark = marks.get(partition);
            long recallFrom = first == null ? end : first.offset();
            long news = mark != null ? Math.min(mark.offset(), end) : grouped ? recallFrom : end;
            boolean recalls = recallFrom < news && !partition.topic().equals(topics.rejected());
            consumer.seek(partition, recalls ? recallFrom : news);
            if (recalls) {
                newsFrom.put(partition, news);
            }
        });
    }

    /** Whether the commands that were in force at the start have all been given. */
    boolean hasRecalled() {
        return newsFrom.isEmpty();
    }

    /** Waits a moment for messages. Those of one topic come in order. */
    List<Outbound> poll() {
        if (!partitions().equals(consumer.assignment())) {
            throw new KafkaException("the topics' partitions have changed");
        }
        List<Outbound> batch = new ArrayList<>();
        for (ConsumerRecord<String, byte[]> received : consumer.poll(POLL)) {
            var partition = new TopicPartition(received.topic(), received.partition());
            if (received.offset() < newsFrom.getOrDefault(partition, 0L)) {
                read(received)
                        .ifPresent(old -> recalled.computeIfAbsent(partition, key -> new LinkedHashMap<>())
                                .put(old.topic(), old));
            } else {
                endRecall(partition, batch);
                read(received).ifPresent(batch::add);
            }
        }
        Map.copyOf(newsFrom).forEach((partition, news) -> {
            if (consumer.position(partition, PATIENCE) >= news) {
                endRecall(partition, batch);
            }
        });
        return batch;
    }

    private void endRecall(TopicPartition partition, List<Outbound> batch) {
        newsFrom.remove(partition);
        Optional.ofNullable(recalled.remove(partition)).ifPresent(latest -> batch.addAll(latest.values()));
    }

    private Optional<Outbound> read(ConsumerRecord<String, byte[]> received) {
        String feeder = received.key();
        byte[] payload = received.value();
        if (feeder == null || payload == null || !wanted.test(feeder)) {
            return Optional.empty();
        }
        if (received.topic().equals(topics.decisions())) {
            return Optional.of(new Outbound(Topic.of(feeder, Topic.Kind.DECISION), payload));
        }
        if (received.topic().equals(topics.rejected())) {
            // Any sender may choose this key, and a topic too long for MQTT would hold up every command behind it.
            return feeder.length() > Topics.LONGEST_KEY
                    ? Optional.empty()
                    : Optional.of(new Outbound(Topic.of(feeder, Topic.Kind.REJECTED), payload));
        }
        try {
            String device = CommandJson.read(payload, null).device();
            return Optional.of(new Outbound(new Topic(feeder, Topic.Kind.COMMAND, device), payload));
        } catch (MessageException e) {
            LOG.warnf("A record in %s is no command, and is left out: %s", received.topic(), e.getMessage());
            return Optional.empty();
        }
    }

    /** Marks all that {@link #poll} has given as delivered. */
    void commit() {
        Map<TopicPartition, OffsetAndMetadata> marks = new HashMap<>();
        for (TopicPartition partition : consumer.assignment()) {
            long position = consumer.position(partition, PATIENCE);
            marks.put(partition, new OffsetAndMetadata(Math.max(position, newsFrom.getOrDefault(partition, 0L))));
        }
        if (!marks.equals(committed)) {
            consumer.commitSync(marks, PATIENCE);
            committed = marks;
        }
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(1)));
    }
}
