package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.kafka.OutboundReader.Outbound;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * European LV feeders report sunny intervals through Kafka to one instance of the jar, a record for each meter. It
 * prints the times, and asserts only that every command comes out as a twin with no host gives it. The broker and the
 * meters share the machine.
 */
@Tag("long")
class ThousandFeedersIT {
    private static final int FEEDERS = Integer.getInteger("feeders", 1000);
    private static final int INTERVALS = Integer.getInteger("intervals", 4);

    /** Noon. At 0, midnight, decisions cost little, and what remains is the host. */
    private static final int FIRST_INTERVAL = Integer.getInteger("first", 24);

    /** How many feeders share each model. Those of a real fleet each load and factor their own. */
    private static final int COPIES = Integer.getInteger("copies", 1);

    /** How many are near a limit. The others have a band that no sun can reach. */
    private static final int NEAR = Integer.getInteger("near", FEEDERS);

    /** One message for all of a feeder's meters. */
    private static final boolean BATCHED = Boolean.getBoolean("batched");

    private static final String HEAP = System.getProperty("heap", "4g");
    private static final String WIDE_BAND = "voltage: {min: 0.85, max: 1.15}";
    private static final Duration PATIENCE = Duration.ofMinutes(20);

    /** What one kind of feeder reports in each interval, and all that a twin with no host answers. */
    private record Kind(
            Feeder feeder, boolean near, List<List<byte[]>> payloads, int readings, List<Command> expected) {}

    private final Path scenario = Prerequisites.shared("scenarios/european-lv").toAbsolutePath();
    private final KafkaSettings settings = TestBroker.shared().fleet(12);

    @TempDir
    Path folder;

    @Test
    void everyCommandComesOut() throws IOException {
        Map<String, Kind> kinds = writeFleet();
        Kind any = kinds.values().iterator().next();
        int perDecision = any.feeder().devices().size();
        // Those near a limit must not owe their place to the order of sending.
        List<String> ids = new ArrayList<>(kinds.keySet());
        Collections.shuffle(ids, new Random(1));

        try (var twin = serve()) {
            eventually().atMost(PATIENCE).until(() -> twin.err().matches("(?is).*(http://|error).*"));
            twin.awaitReady().await(() -> twin.json("/api/v1/feeders").size() == FEEDERS);
            try (var meters = new KafkaProducer<>(
                            settings.producer(), new StringSerializer(), new ByteArraySerializer());
                    var devices = new OutboundReader(settings, null, id -> true)) {
                for (int k = 0; k < INTERVALS; k++) {
                    Duration cpuBefore = twin.cpuTime();
                    long began = System.nanoTime();
                    for (int message = 0; message < any.payloads().get(k).size(); message++) {
                        for (String id : ids) {
                            byte[] payload = kinds.get(id).payloads().get(k).get(message);
                            meters.send(new ProducerRecord<>(settings.topics().telemetry(), id, payload));
                        }
                    }
                    List<Outbound> heard = new ArrayList<>();
                    await(
                            devices,
                            twin,
                            heard,
                            NEAR * (perDecision + 1),
                            id -> kinds.get(id).near());
                    double nearSeconds = (System.nanoTime() - began) / 1e9;
                    await(devices, twin, heard, FEEDERS * (perDecision + 1), id -> true);
                    System.out.printf(
                            "Interval %d: %d readings in, %d commands out, in %.1f s and %.1f s of the twin's CPU;"
                                    + " those near a limit in %.1f s%n",
                            k + 1,
                            any.readings() * FEEDERS,
                            perDecision * FEEDERS,
                            (System.nanoTime() - began) / 1e9,
                            twin.cpuTime().minus(cpuBefore).toMillis() / 1e3,
                            nearSeconds);
                    int first = k * perDecision;
                    requireOfEachFeeder(heard, id -> kinds.get(id).expected().subList(first, first + perDecision));
                }
            }
            System.out.printf("%.0f MB of live heap%n", twin.liveHeapBytes() / 1e6);
            twin.terminate();
            assertThat(twin.err()).doesNotContain("ERROR");
        }
    }

    /** Equal files would share one model, so each draws a bus in a place of its own. */
    private Map<String, Kind> writeFleet() throws IOException {
        String tight = Files.readString(scenario.resolve("feeder.yaml"))
                .replaceFirst("(?m)^id: .*", "")
                .replace("devices: ", "devices: " + scenario + "/");
        Map<String, Kind> byDescription = new HashMap<>();
        Map<String, Kind> byId = new LinkedHashMap<>();
        for (int model = 0; model < FEEDERS / COPIES; model++) {
            String id = "lv" + model;
            String description = model * COPIES < NEAR ? tight : tight.replaceFirst("(?m)^voltage: .*", WIDE_BAND);
            Path own = Files.createDirectories(folder.resolve("fleet").resolve(id));
            Path file = Files.writeString(own.resolve("feeder.yaml"), description);
            Files.writeString(
                    own.resolve("network.dss"),
                    "Redirect \"%s\"%nSetBusXY bus=1 x=%d y=0%n".formatted(scenario.resolve("network.dss"), model));
            Kind kind = byDescription.computeIfAbsent(
                    description, first -> kindOf(FeederLoader.load(file).feeder(), first.equals(tight)));
            FeederCatalog.idsOfCopies(id, COPIES).forEach(copy -> byId.put(copy, kind));
        }
        assertThat(byId).as("-Dcopies must divide -Dfeeders").hasSize(FEEDERS);
        return byId;
    }

    private Kind kindOf(Feeder feeder, boolean near) {
        List<List<Reading>> intervals = Metering.readingsUnderControl(
                feeder,
                Recordings.read(scenario.resolve("fortnight.csv"), feeder)
                        .intervals()
                        .skip(FIRST_INTERVAL)
                        .limit(INTERVALS));
        List<List<byte[]>> payloads = intervals.stream()
                .map(readings -> BATCHED
                        ? List.of(TelemetryJson.write(readings))
                        : readings.stream().map(TelemetryJson::write).toList())
                .toList();
        return new Kind(feeder, near, payloads, intervals.get(0).size(), Metering.commands(feeder, intervals));
    }

    private JarProcess serve() throws IOException {
        // The options undo JarProcess's choice of a quick start over speed.
        var environment = Map.of(
                "FEEDERTWIN_KAFKA",
                settings.servers(),
                "FEEDERTWIN_KAFKA_NAMESPACE",
                settings.topics().namespace(),
                "FEEDERTWIN_CLOCK",
                "event",
                "FEEDERTWIN_QUIET",
                "600",
                "FEEDERTWIN_HTTP_PORT",
                "0",
                "_JAVA_OPTIONS",
                "-XX:TieredStopAtLevel=4 -XX:-UseSerialGC -XX:+UseG1GC -Xmx" + HEAP);
        return JarProcess.start(folder, environment, "serve", folder.resolve("fleet"), "--copies", COPIES);
    }

    /** Adds to what was heard until that holds so many messages of these feeders. */
    private static void await(
            OutboundReader reader, JarProcess twin, List<Outbound> heard, int count, Predicate<String> feeders) {
        Predicate<Outbound> counts = message -> feeders.test(message.topic().feeder());
        var counted = new AtomicLong(heard.stream().filter(counts).count());
        eventually()
                .atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(1))
                .pollInSameThread()
                .until(() -> {
                    List<Outbound> news = reader.poll();
                    if (news.isEmpty()) {
                        assertThat(twin.err()).doesNotContain("OutOfMemoryError");
                    }
                    heard.addAll(news);
                    return counted.addAndGet(news.stream().filter(counts).count()) >= count;
                });
    }

    private static void requireOfEachFeeder(List<Outbound> heard, Function<String, List<Command>> expected) {
        Map<String, List<Command>> byFeeder = heard.stream()
                .filter(message -> message.topic().kind() == Topic.Kind.COMMAND)
                .collect(Collectors.groupingBy(
                        message -> message.topic().feeder(),
                        Collectors.mapping(message -> CommandJson.read(message.payload(), null), Collectors.toList())));
        assertThat(byFeeder).hasSize(FEEDERS);
        byFeeder.forEach((id, commands) -> assertThat(commands).as(id).isEqualTo(expected.apply(id)));
    }
}
