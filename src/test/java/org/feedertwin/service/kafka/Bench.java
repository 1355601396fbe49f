package org.feedertwin.service.kafka;

import static org.feedertwin.testing.Eventually.eventually;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Logs;
import org.feedertwin.service.host.ActRequest;
import org.feedertwin.service.host.SolveQueue;
import org.feedertwin.service.host.Solver;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;

/** The real topology with no broker, under a clock that the test moves. */
final class Bench implements AutoCloseable {
    private static final Topics TOPICS = new Topics("bench");

    final Tally tally = new Tally();
    final AtomicBoolean brokerAnswers = new AtomicBoolean(true);
    final Instance fleet;
    private final SolveQueue solves;
    private final TopologyTestDriver driver;
    private final Map<String, List<byte[]>> published = new HashMap<>();

    Bench(FeederCatalog catalog, Instant now) {
        this(catalog, now, new Solver(Duration.ofMinutes(2)), Map.of());
    }

    /** @param restored what {@link #stored} gave, as the changelog would bring it */
    Bench(FeederCatalog catalog, Instant now, Solver solver, Map<String, byte[]> restored) {
        this(catalog, now, solver, restored, 1);
    }

    /** It runs the first partition alone. */
    Bench(FeederCatalog catalog, Instant now, Solver solver, Map<String, byte[]> restored, int partitions) {
        Logs.toStandardError();
        solves = new SolveQueue(solver);
        fleet = new Instance(
                new KafkaSettings("127.0.0.1:1", Map.of("namespace", "bench")),
                catalog,
                solves,
                tally,
                brokerAnswers::get,
                Long.MAX_VALUE);
        var properties = new Properties();
        properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "bench");
        driver = new TopologyTestDriver(
                TwinProcessor.topology(fleet, new Cluster.Layout(partitions, 1)), properties, now);
        restored.forEach(store()::put);
    }

    void send(String key, byte[] payload) {
        driver.createInputTopic(TOPICS.telemetry(), new StringSerializer(), new ByteArraySerializer())
                .pipeInput(key, payload, 0L);
    }

    void send(String key, String payload) {
        send(key, payload.getBytes(StandardCharsets.UTF_8));
    }

    /** One record for each. */
    void send(String key, List<Reading> readings) {
        readings.forEach(reading -> send(key, TelemetryJson.write(reading)));
    }

    /** Lets time pass beat by beat, and waits for the solves that it brings. */
    void pass(Duration time) {
        for (long beat = 0; beat < time.dividedBy(TwinProcessor.BEAT); beat++) {
            driver.advanceWallClockTime(TwinProcessor.BEAT);
            settle();
        }
    }

    void settle() {
        until(() -> fleet.feeders().stream()
                .noneMatch(feeder -> feeder.worker.solve().isPresent()));
    }

    /** Keeps collecting finished solves until the condition holds. */
    void until(BooleanSupplier condition) {
        if (!condition.getAsBoolean()) {
            eventually().pollInSameThread().until(() -> {
                driver.advanceWallClockTime(Duration.ofMillis(10));
                return condition.getAsBoolean();
            });
        }
    }

    CompletableFuture<RecordedAct> act(String feeder, OperatorAct act) {
        pass(TwinProcessor.BEAT);
        var request = new ActRequest(act, "test", null);
        feeder(feeder).worker.request(request);
        pass(TwinProcessor.BEAT);
        return request.answer();
    }

    KafkaFeeder feeder(String feeder) {
        return fleet.feeder(feeder).orElseThrow();
    }

    List<Command> commands() {
        return published(TOPICS.commands(), json -> CommandJson.read(json, null));
    }

    List<Decision> decisions() {
        return published(TOPICS.decisions(), DecisionJson::read);
    }

    List<Rejection> rejections() {
        return published(TOPICS.rejected(), Rejection::read);
    }

    List<byte[]> history() {
        return published(TOPICS.history(), packed -> packed);
    }

    private <T> List<T> published(String topic, Function<byte[], T> reader) {
        List<byte[]> all = published.computeIfAbsent(topic, name -> new ArrayList<>());
        all.addAll(driver.createOutputTopic(topic, new StringDeserializer(), new ByteArrayDeserializer())
                .readValuesToList());
        return all.stream().map(reader).toList();
    }

    /** Everything that was written to the changelog since the last call, by key. */
    List<String> changelog() {
        return driver
                .createOutputTopic("bench-twins-changelog", new StringDeserializer(), new ByteArrayDeserializer())
                .readKeyValuesToList()
                .stream()
                .map(written -> written.key)
                .toList();
    }

    SortedMap<String, byte[]> stored() {
        SortedMap<String, byte[]> stored = new TreeMap<>();
        try (var all = store().all()) {
            all.forEachRemaining(found -> stored.put(found.key, found.value));
        }
        return stored;
    }

    KeyValueStore<String, byte[]> store() {
        return driver.getKeyValueStore(FeederStore.NAME);
    }

    @Override
    public void close() {
        driver.close();
        solves.close();
    }
}
