package org.feedertwin.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Recording;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.simulator.Playlist;
import org.feedertwin.service.simulator.Simulator;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.MqttProbe.Heard;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.Simulations;
import org.feedertwin.testing.Sqlite;
import org.feedertwin.testing.TwoHomes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code serve} is killed at seeded moments while a simulated feeder reports to it through Mosquitto. */
class KillIT {
    private static final int INTERVALS_A_LIFE = 3;

    @TempDir
    Path folder;

    @Test
    void threeKillsLoseNothing() throws Exception {
        survive(3);
    }

    @Test
    @Tag("long")
    void twentyKillsLoseNothing() throws Exception {
        survive(20);
    }

    private void survive(int kills) throws Exception {
        var random = new Random(kills);
        LoadedFeeder loaded = FeederLoader.load("ieee33");
        int intervals = (kills + 1) * INTERVALS_A_LIFE;
        Recording days = () -> Recordings.own(loaded).intervals().skip(18).limit(intervals);
        List<IntervalResult> truth = new CopyOnWriteArrayList<>();
        var allowed = new Semaphore(INTERVALS_A_LIFE);
        try (var broker = new Mosquitto(folder).start();
                var probe = new MqttProbe(broker.port()).subscribe("feedertwin/v1/#")) {
            JarProcess twin = serve(broker);
            // Each life gets its share of the intervals, however fast the machine is.
            try (Simulator meters = Simulations.start(
                    loaded.feeder(),
                    Playlist.recorded(days, Instant.MIN, false, intervals),
                    MqttSettings.anonymous(broker.url()),
                    result -> {
                        allowed.acquireUninterruptibly();
                        truth.add(result);
                    })) {
                for (int life = 1; life <= kills; life++) {
                    int reached = life * INTERVALS_A_LIFE;
                    twin.await(() -> truth.size() == reached
                            && probe.heard("/decision").stream()
                                    .anyMatch(heard ->
                                            heard.json().get("sequence").asLong() > reached));
                    killInMidInterval(twin, probe, random, () -> allowed.release(INTERVALS_A_LIFE));
                    twin = serve(broker);
                }
                twin.await(meters.finished()::isDone);
                probe.awaitDecision(
                        "ieee33",
                        truth.get(intervals - 1)
                                .start()
                                .plus(loaded.feeder().rules().interval()));
                twin.terminate();
            } finally {
                twin.close();
            }
            assertEveryReadingIsStored(probe.heard("/telemetry/"));
            assertSequencesHold(probe.heard("/command/"));
        }
        assertThat(truth).as("the kills changed no command").isEqualTo(Simulations.replay(loaded.feeder(), days));
    }

    /** After a seeded number of the interval's messages, in or out, and up to 30 ms more. */
    private static void killInMidInterval(JarProcess twin, MqttProbe probe, Random random, Runnable go) {
        int readings = 32 + 9;
        int after = probe.heard("").size()
                + (random.nextBoolean() ? 1 + random.nextInt(readings) : readings + random.nextInt(2));
        long moreNanos = random.nextInt(random.nextBoolean() ? 3_000_000 : 30_000_000);
        go.run();
        eventually()
                .pollInSameThread()
                .pollInterval(Duration.ofMillis(1))
                .until(() -> probe.heard("").size() >= after);
        LockSupport.parkNanos(moreNanos);
        twin.kill();
    }

    private JarProcess serve(Mosquitto broker) {
        return JarProcess.start(
                folder,
                "serve",
                "ieee33",
                "--mqtt",
                broker.url(),
                "--clock",
                "event",
                "--quiet",
                600,
                "--http-port",
                0);
    }

    private void assertEveryReadingIsStored(List<Heard> taken) {
        assertThat(new Sqlite(folder.resolve("feedertwin-data")).column("SELECT start || ' ' || device FROM readings"))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(taken.stream()
                        .map(Heard::json)
                        .map(reading ->
                                Instant.parse(reading.get("start").asText()).getEpochSecond() + " "
                                        + reading.get("device").asText())
                        .collect(Collectors.toSet()));
    }

    private static void assertSequencesHold(List<Heard> commands) {
        assertThat(commands.stream()
                        .map(command -> command.json().get("sequence").asLong())
                        .toList())
                .isNotEmpty()
                .isSorted();
        assertThat(commands.stream()
                        .collect(Collectors.groupingBy(
                                command ->
                                        command.topic() + " " + command.json().get("sequence"),
                                Collectors.mapping(Heard::payload, Collectors.toSet()))))
                .allSatisfy((deviceAndSequence, payloads) ->
                        assertThat(payloads).as(deviceAndSequence).hasSize(1));
    }

    @Test
    void theEmbeddedBrokerLosesNoReadingThatItAcknowledged() throws Exception {
        int port = Ports.free();
        // The name is in a hosts file of the test's own, and has an underscore as Docker Compose's do.
        Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 my_broker localhost\n");
        List<IMqttDeliveryToken> sent = new ArrayList<>();
        try (var twin = JarProcess.start(
                                folder,
                                "serve",
                                TwoHomes.FOLDER,
                                "--clock",
                                "event",
                                "--mqtt-port",
                                port,
                                "--http-port",
                                0)
                        .awaitReady();
                var meter = new MqttProbe(port)) {
            try (var second = JarProcess.start(
                    folder,
                    Map.of("JAVA_TOOL_OPTIONS", "-Djdk.net.hosts.file=" + hosts),
                    "serve",
                    "ieee33",
                    "--data",
                    "other",
                    "--mqtt",
                    "mqtt://my_broker:" + port,
                    "--http-port",
                    0)) {
                second.awaitReady();
            }
            for (int k = 0; k < 3000; k++) {
                sent.add(meter.send(
                        "feedertwin/v1/lane/telemetry/home1", TwoHomes.reading(TwoHomes.start(-k), 1), false));
            }
            sent.get(500).waitForCompletion(60_000);
            twin.kill();
        }

        long acknowledged = sent.stream()
                .filter(token -> token.getResponse() != null && token.getException() == null)
                .count();
        assertThat(CommandRun.of("export", TwoHomes.FOLDER, "--data", folder.resolve("feedertwin-data"))
                        .out()
                        .lines()
                        .filter(line -> line.contains(",home1,"))
                        .count())
                .isGreaterThanOrEqualTo(Math.max(501, acknowledged));
    }
}
