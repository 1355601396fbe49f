package org.feedertwin.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.simulator.Playlist;
import org.feedertwin.service.simulator.Simulator;
import org.feedertwin.simulation.plant.Delivery;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.Simulations;
import org.feedertwin.testing.TwoHomes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code serve} from the jar, under load. These print their figures, and assert nothing about time. */
@Tag("long")
class ServeAtScaleIT {
    /** These undo JarProcess's choice of a quick start over speed. */
    private static final String FULL_SPEED = "-XX:TieredStopAtLevel=4 -XX:-UseSerialGC -XX:+UseG1GC";

    @TempDir
    Path folder;

    @Test
    void aHundredLvFeedersReportThroughMosquitto() throws Exception {
        int copies = Integer.getInteger("feeders", 100);
        Path scenario = Prerequisites.shared("scenarios/european-lv").toAbsolutePath();
        Feeder feeder = FeederLoader.load(scenario.resolve("feeder.yaml")).feeder();
        var plant = new Plant(feeder, PlantSettings.PERFECT);
        List<String> ids = FeederCatalog.idsOfCopies(feeder.id(), copies);
        try (var broker = new Mosquitto(folder).start();
                var twin = serve(broker, FULL_SPEED + " -Xmx1g", scenario.resolve("feeder.yaml"), copies);
                var meters = new MqttProbe(broker.port());
                var devices = new MqttProbe(broker.port()).subscribeToTwin();
                var noon = Recordings.read(scenario.resolve("fortnight.csv"), feeder)
                        .intervals()
                        .skip(24)
                        .limit(4)) {
            List<Recording.Interval> intervals = noon.toList();
            // On the wall clock, too, a node has sent its fallbacks before any reading comes.
            for (String id : ids) {
                meters.publish(
                        "feedertwin/v1/" + id + "/start",
                        "{\"first_interval\": \"" + intervals.get(0).start() + "\"}");
            }
            int commands =
                    devices.await("/command/", copies * feeder.devices().size()).size();
            for (Recording.Interval interval : intervals) {
                devices.heard("/" + ids.get(0) + "/command/")
                        .forEach(heard ->
                                plant.accept(CommandJson.read(heard.payload().getBytes(StandardCharsets.UTF_8), null)));
                List<Delivery> deliveries = plant.run(interval).deliveries();
                commands += copies * feeder.devices().size();
                Duration cpuBefore = twin.cpuTime();
                long began = System.nanoTime();
                for (Delivery delivery : deliveries) {
                    String payload = new String(TelemetryJson.write(delivery.reading()), StandardCharsets.UTF_8);
                    for (String id : ids) {
                        meters.send(
                                "feedertwin/v1/" + id + "/telemetry/"
                                        + delivery.reading().device(),
                                payload,
                                false);
                    }
                }
                int expected = commands;
                eventually()
                        .atMost(Duration.ofMinutes(10))
                        .pollInterval(Duration.ofMillis(100))
                        .until(() -> devices.heard("/command/").size() >= expected);
                System.out.printf(
                        "%d readings of %d feeders in, every command out in %.1f s; the node used %.1f s of CPU%n",
                        deliveries.size() * copies,
                        copies,
                        (System.nanoTime() - began) / 1e9,
                        twin.cpuTime().minus(cpuBefore).toMillis() / 1e3);
            }
            assertThat(devices.heard("/command/")).hasSize(commands);
            assertThat(devices.heard("/rejected")).isEmpty();
            assertThat(devices.heard("/decision"))
                    .filteredOn(
                            decision -> decision.json().get("status").asText().equals("fallback"))
                    .hasSize(copies);
        }
    }

    @Test
    void memoryIsFlatOverTenThousandIntervals() throws Exception {
        int intervals = Integer.getInteger("intervals", 10_000);
        Playlist repeated =
                Playlist.recorded(Simulations.clearDays(TwoHomes.FEEDER, 48, 1), Instant.MIN, true, intervals);
        List<Long> heapBytes = new ArrayList<>();
        var played = new AtomicInteger();
        try (var broker = new Mosquitto(folder).start();
                var twin = serve(broker, FULL_SPEED + " -Xmx256m", TwoHomes.FOLDER, 1);
                Simulator meters =
                        Simulations.start(TwoHomes.FEEDER, repeated, MqttSettings.anonymous(broker.url()), result -> {
                            if (played.incrementAndGet() % (intervals / 10) == 0) {
                                twin.get("/q/metrics");
                                heapBytes.add(twin.liveHeapBytes());
                                System.out.printf(
                                        "After %d intervals: %.1f MB of live heap, %.1f MB in the store%n",
                                        played.get(),
                                        heapBytes.get(heapBytes.size() - 1) / 1e6,
                                        folder.resolve("feedertwin-data/feedertwin.db")
                                                        .toFile()
                                                        .length()
                                                / 1e6);
                            }
                        })) {
            eventually()
                    .atMost(Duration.ofHours(1))
                    .pollInterval(Duration.ofSeconds(1))
                    .until(meters.finished()::isDone);
            meters.finished().join();
        }
        assertThat(heapBytes.get(9)).isLessThan(heapBytes.get(1) + 1_000_000);
    }

    private JarProcess serve(Mosquitto broker, String javaOptions, Object feeder, int copies) {
        var environment = Map.of("FEEDERTWIN_CLOCK", "event", "FEEDERTWIN_QUIET", "600", "_JAVA_OPTIONS", javaOptions);
        return JarProcess.start(
                        folder,
                        environment,
                        "serve",
                        feeder,
                        "--copies",
                        copies,
                        "--mqtt",
                        broker.url(),
                        "--http-port",
                        0)
                .awaitReady();
    }
}
