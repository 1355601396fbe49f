package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Copies of the European LV feeder report sunny intervals through Kafka to one instance of the jar, a record for each
 * meter. It prints the times, and asserts only that nothing is lost. The broker and the meters share the machine.
 */
@Tag("long")
class ThousandFeedersIT {
    private static final int FEEDERS = Integer.getInteger("feeders", 1000);
    private static final int INTERVALS = Integer.getInteger("intervals", 3);
    private static final int FIRST_INTERVAL = 24;
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    @Test
    void everyCommandComesOut(@TempDir Path folder) {
        Path scenario = Prerequisites.shared("scenarios/european-lv").toAbsolutePath();
        Feeder feeder = FeederLoader.load(scenario.resolve("feeder.yaml")).feeder();
        List<List<Reading>> intervals = Metering.readings(
                feeder,
                Recordings.read(scenario.resolve("fortnight.csv"), feeder)
                        .intervals()
                        .skip(FIRST_INTERVAL)
                        .limit(INTERVALS));
        List<Command> expected = Metering.commands(feeder, intervals);
        List<String> ids = FeederCatalog.idsOfCopies(feeder.id(), FEEDERS);
        KafkaSettings settings = TestBroker.shared().fleet(12);
        try (var twin = serve(folder, scenario.resolve("feeder.yaml"), settings);
                var meters =
                        new KafkaProducer<>(settings.producer(), new StringSerializer(), new ByteArraySerializer());
                var devices = new OutboundReader(settings, null, id -> true)) {
            twin.await(() -> twin.json("/api/v1/feeders").size() == FEEDERS);
            int perDecision = feeder.devices().size();
            for (int k = 0; k < INTERVALS; k++) {
                List<byte[]> payloads =
                        intervals.get(k).stream().map(TelemetryJson::write).toList();
                Duration cpuBefore = twin.cpuTime();
                long began = System.nanoTime();
                payloads.forEach(payload -> ids.forEach(
                        id -> meters.send(new ProducerRecord<>(settings.topics().telemetry(), id, payload))));
                List<OutboundReader.Outbound> heard = await(devices, FEEDERS * (perDecision + 1));
                double seconds = (System.nanoTime() - began) / 1e9;

                List<Command> commands = expected.subList(k * perDecision, (k + 1) * perDecision);
                System.out.printf(
                        "Interval %d: %d readings of %d feeders in, %d commands out, in %.1f s and %.1f s of the twin's CPU%n",
                        k + 1,
                        payloads.size() * FEEDERS,
                        FEEDERS,
                        perDecision * FEEDERS,
                        seconds,
                        twin.cpuTime().minus(cpuBefore).toMillis() / 1e3);
                Map<String, List<Command>> byFeeder = heard.stream()
                        .filter(message -> message.topic().kind() == Topic.Kind.COMMAND)
                        .collect(Collectors.groupingBy(
                                message -> message.topic().feeder(),
                                Collectors.mapping(
                                        message -> CommandJson.read(message.payload(), null), Collectors.toList())));
                assertThat(byFeeder)
                        .hasSize(FEEDERS)
                        .allSatisfy((id, got) -> assertThat(got).isEqualTo(commands));
            }
            twin.terminate();
            assertThat(twin.err()).doesNotContain("ERROR");
        }
    }

    private static JarProcess serve(Path folder, Path feeder, KafkaSettings settings) {
        // The options undo JarProcess's choice of a quick start over speed.
        var environment = Map.of(
                "FEEDERTWIN_KAFKA", settings.servers(),
                "FEEDERTWIN_KAFKA_NAMESPACE", settings.topics().namespace(),
                "FEEDERTWIN_CLOCK", "event",
                "FEEDERTWIN_QUIET", "600",
                "_JAVA_OPTIONS", "-XX:TieredStopAtLevel=4 -XX:-UseSerialGC -XX:+UseG1GC -Xmx4g");
        return JarProcess.start(folder, environment, "serve", feeder, "--copies", FEEDERS, "--http-port", 0)
                .awaitReady();
    }

    private static List<OutboundReader.Outbound> await(OutboundReader reader, int count) {
        List<OutboundReader.Outbound> heard = new ArrayList<>();
        eventually()
                .atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(1))
                .pollInSameThread()
                .until(() -> {
                    heard.addAll(reader.poll());
                    return heard.size() >= count;
                });
        return heard;
    }
}
