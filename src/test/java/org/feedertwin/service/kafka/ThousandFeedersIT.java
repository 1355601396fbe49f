package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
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

    /** Copies share one model, where the feeders of a real fleet each load and factor their own. */
    private static final boolean COPIES = Boolean.getBoolean("copies");

    /** The others are overcast, and far from any limit. */
    private static final int SUNNY = Integer.getInteger("sunny", FEEDERS);

    /** One message for all of a feeder's meters. */
    private static final boolean BATCHED = Boolean.getBoolean("batched");

    private static final String HEAP = System.getProperty("heap", "4g");
    private static final double OVERCAST_SHARE = 0.2;
    private static final Duration PATIENCE = Duration.ofMinutes(20);

    /** What a feeder under one sky reports in each interval, and all that a twin with no host answers. */
    private record Sky(List<List<Reading>> intervals, List<Command> expected) {
        List<byte[]> payloads(int interval) {
            List<Reading> readings = intervals.get(interval);
            return BATCHED
                    ? List.of(TelemetryJson.write(readings))
                    : readings.stream().map(TelemetryJson::write).toList();
        }
    }

    private final Path scenario = Prerequisites.shared("scenarios/european-lv").toAbsolutePath();
    private final Feeder feeder =
            FeederLoader.load(scenario.resolve("feeder.yaml")).feeder();
    private final List<String> ids = FeederCatalog.idsOfCopies(feeder.id(), FEEDERS);
    private final KafkaSettings settings = TestBroker.shared().fleet(12);

    @TempDir
    Path folder;

    @Test
    void everyCommandComesOut() throws IOException {
        Sky sunny = sky(1);
        Sky overcast = SUNNY < FEEDERS ? sky(OVERCAST_SHARE) : sunny;
        Map<String, Sky> skies = IntStream.range(0, FEEDERS)
                .boxed()
                .collect(Collectors.toMap(ids::get, k -> k < SUNNY ? sunny : overcast));
        int perDecision = feeder.devices().size();

        try (var twin = serve()) {
            eventually().atMost(PATIENCE).until(() -> twin.err().matches("(?is).*(http://|error).*"));
            twin.awaitReady().await(() -> twin.json("/api/v1/feeders").size() == FEEDERS);
            try (var meters = new KafkaProducer<>(
                            settings.producer(), new StringSerializer(), new ByteArraySerializer());
                    var devices = new OutboundReader(settings, null, id -> true)) {
                for (int k = 0; k < INTERVALS; k++) {
                    List<byte[]> bright = sunny.payloads(k);
                    List<byte[]> dim = overcast.payloads(k);
                    Duration cpuBefore = twin.cpuTime();
                    long began = System.nanoTime();
                    for (int message = 0; message < bright.size(); message++) {
                        for (String id : ids) {
                            byte[] payload = (skies.get(id) == sunny ? bright : dim).get(message);
                            meters.send(new ProducerRecord<>(settings.topics().telemetry(), id, payload));
                        }
                    }
                    List<Outbound> heard = await(devices, FEEDERS * (perDecision + 1), twin);
                    System.out.printf(
                            "Interval %d: %d readings in, %d commands out, in %.1f s and %.1f s of the twin's CPU%n",
                            k + 1,
                            sunny.intervals().get(k).size() * FEEDERS,
                            perDecision * FEEDERS,
                            (System.nanoTime() - began) / 1e9,
                            twin.cpuTime().minus(cpuBefore).toMillis() / 1e3);
                    int first = k * perDecision;
                    requireOfEachFeeder(heard, id -> skies.get(id).expected().subList(first, first + perDecision));
                }
            }
            System.out.printf("%.0f MB of live heap%n", twin.liveHeapBytes() / 1e6);
            twin.terminate();
            assertThat(twin.err()).doesNotContain("ERROR");
        }
    }

    private Sky sky(double sunShare) {
        List<List<Reading>> intervals = Metering.readingsUnderControl(
                feeder,
                Recordings.read(scenario.resolve("fortnight.csv"), feeder)
                        .intervals()
                        .skip(FIRST_INTERVAL)
                        .limit(INTERVALS)
                        .map(interval -> {
                            Conditions.Builder dimmed = interval.conditions().toBuilder();
                            IntStream.range(0, feeder.devices().size())
                                    .filter(d -> feeder.devices().get(d).isPv())
                                    .forEach(d -> dimmed.available(
                                            d, sunShare * interval.conditions().availableKw(d)));
                            return new Recording.Interval(interval.start(), dimmed.build());
                        }));
        return new Sky(intervals, Metering.commands(feeder, intervals));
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
        if (COPIES) {
            return JarProcess.start(folder, environment, "serve", scenario.resolve("feeder.yaml"), "--copies", FEEDERS);
        }
        String description = Files.readString(scenario.resolve("feeder.yaml"))
                .replace("id: " + feeder.id(), "")
                .replace("network: ", "network: " + scenario + "/")
                .replace("devices: ", "devices: " + scenario + "/");
        Path fleet = folder.resolve("fleet");
        // Equal feeders would share one model. So each lies a few nanometres further east, which changes no command.
        String longitude = description.replaceFirst("(?s).*longitude: ([0-9.]+).*", "$1");
        double degrees = Double.parseDouble(longitude);
        for (String id : ids) {
            degrees = Math.nextUp(degrees);
            Files.writeString(
                    Files.createDirectories(fleet.resolve(id)).resolve("feeder.yaml"),
                    description.replace("longitude: " + longitude, "longitude: " + degrees));
        }
        return JarProcess.start(folder, environment, "serve", fleet);
    }

    private static List<Outbound> await(OutboundReader reader, int count, JarProcess twin) {
        List<Outbound> heard = new ArrayList<>();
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
                    return heard.size() >= count;
                });
        return heard;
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
