package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Reading;

/** Plain Kafka clients on a fleet's topics, which must exist. It keeps every committed record that it reads. */
final class Wire implements AutoCloseable {
    private final Topics topics;
    private final KafkaProducer<String, byte[]> producer;
    private final KafkaConsumer<String, byte[]> consumer;
    private final List<ConsumerRecord<String, byte[]>> heard = new ArrayList<>();

    Wire(KafkaSettings settings) {
        topics = settings.topics();
        producer = new KafkaProducer<>(settings.producer(), new StringSerializer(), new ByteArraySerializer());
        consumer = new KafkaConsumer<>(settings.consumer(), new StringDeserializer(), new ByteArrayDeserializer());
        consumer.assign(topics.external().stream()
                .flatMap(
                        topic -> eventually()
                                .pollInSameThread()
                                .until(() -> consumer.partitionsFor(topic), found -> !found.isEmpty())
                                .stream())
                .map(info -> new TopicPartition(info.topic(), info.partition()))
                .toList());
    }

    /** Returns once the broker has it. */
    void send(String topic, Integer partition, String key, byte[] payload) {
        producer.send(new ProducerRecord<>(topic, partition, key, payload));
        producer.flush();
    }

    void send(String feeder, List<Reading> readings) {
        readings.forEach(reading ->
                producer.send(new ProducerRecord<>(topics.telemetry(), feeder, TelemetryJson.write(reading))));
        producer.flush();
    }

    /** Waits for at least {@code count} records of the topic with this key, and gives all of those. */
    List<byte[]> await(String topic, String key, int count) {
        Supplier<List<byte[]>> matching = () -> heard.stream()
                .filter(found -> found.topic().equals(topic) && Objects.equals(key, found.key()))
                .map(ConsumerRecord::value)
                .toList();
        eventually().pollInSameThread().until(() -> {
            consumer.poll(Duration.ofMillis(10)).forEach(heard::add);
            return matching.get().size() >= count;
        });
        return matching.get();
    }

    List<Decision> decisions(String feeder, int count) {
        return await(topics.decisions(), feeder, count).stream()
                .map(DecisionJson::read)
                .toList();
    }

    /** Waits until there are as many as expected. */
    void requireCommands(String feeder, List<Command> expected) {
        List<Command> commands = await(topics.commands(), feeder, expected.size()).stream()
                .map(json -> CommandJson.read(json, null))
                .toList();
        assertThat(commands).isNotEmpty().isEqualTo(expected);
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
