package org.feedertwin.service.edge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.Threads;
import org.feedertwin.service.simulator.sunspec.SunSpecFleet;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.message.Command;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar's agent in real time and a 128 MB heap, with a hundred sound devices and five that misbehave. */
class EdgeIT {
    private static final int DEVICES = 100;
    private static final Duration VALID = Duration.ofSeconds(8);

    @TempDir
    Path folder;

    private final List<AutoCloseable> opened = new ArrayList<>();
    private long sequence;

    @AfterEach
    void close() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
    }

    private <T extends AutoCloseable> T open(T resource) {
        opened.add(0, resource);
        return resource;
    }

    /** @param answer to a read, from its address; null to hang up, and empty to say nothing */
    private String misbehaving(String name, IntFunction<byte[]> answer) throws IOException {
        ServerSocket server = open(new ServerSocket(0, 9, InetAddress.getLoopbackAddress()));
        Threads.start(name, () -> {
            while (!server.isClosed()) {
                try (Socket client = server.accept()) {
                    for (byte[] request = client.getInputStream().readNBytes(12);
                            request.length == 12;
                            request = client.getInputStream().readNBytes(12)) {
                        byte[] pdu = answer.apply(ByteBuffer.wrap(request).getShort(8) & 0xFFFF);
                        if (pdu == null) {
                            break;
                        }
                        client.getOutputStream()
                                .write(
                                        pdu.length == 0
                                                ? pdu
                                                : ByteBuffer.allocate(7 + pdu.length)
                                                        .put(request, 0, 4)
                                                        .putShort((short) (1 + pdu.length))
                                                        .put(request[6])
                                                        .put(pdu)
                                                        .array());
                    }
                } catch (IOException ended) {
                    continue;
                }
            }
        });
        return "  - {id: " + name + ", host: 127.0.0.1, port: " + server.getLocalPort() + ", base_volts: 230}\n";
    }

    /** Decides as a twin does, again and again, until every device follows. It gives the end of the last command. */
    private Instant commandUntilFollowed(Mosquitto broker, SunSpecFleet fleet, double kw) throws MqttException {
        var until = new AtomicReference<>(Instant.MIN);
        try (var twin = new MqttProbe(broker.port())) {
            eventually().pollInSameThread().until(() -> {
                if (Instant.now().isAfter(until.get())) {
                    until.set(command(twin, kw));
                }
                return haveLimit(fleet, 1, kw);
            });
        }
        return until.get();
    }

    private Instant command(MqttProbe twin, double kw) throws MqttException {
        Instant now = Instant.now();
        sequence++;
        for (int d = 0; d < DEVICES; d++) {
            var command =
                    new Command("pv" + d, sequence, now, now.plus(VALID), kw, 0, new Command.Fallback(1.0, 0), "");
            twin.send(
                            "feedertwin/v1/lane/command/pv" + d,
                            new String(CommandJson.write(command), StandardCharsets.UTF_8),
                            true)
                    .waitForCompletion();
        }
        return now.plus(VALID);
    }

    private static boolean haveLimit(SunSpecFleet fleet, int step, double kw) {
        return IntStream.iterate(0, d -> d < DEVICES, d -> d + step)
                .allMatch(d -> Objects.equals(fleet.settings(d).pLimitKw(), kw));
    }

    private static void awaitFallbacks(SunSpecFleet fleet, int step, Instant until, String dead) {
        eventually().until(() -> haveLimit(fleet, step, 1));
        System.out.printf(
                Locale.ROOT,
                "Without the %s, the last fallback came %.1f s after valid_until%n",
                dead,
                Duration.between(until, Instant.now()).toMillis() / 1e3);
    }

    @Test
    void devicesReachTheirFallbacksWhateverDiesAndFollowAgain() throws Exception {
        Feeder feeder = TwoHomes.FEEDER.withDevices(IntStream.range(0, DEVICES)
                .mapToObj(d ->
                        Device.pv("pv" + d, TwoHomes.FEEDER.devices().get(0).connection(), 10, 2))
                .toList());
        SunSpecFleet fleet = open(new SunSpecFleet(feeder, 0, InstantSource.system()));
        Mosquitto broker = open(new Mosquitto(folder).start());
        String bad = misbehaving("silent", address -> new byte[0])
                + misbehaving("dropping", address -> null)
                + misbehaving("refusing", address -> new byte[] {(byte) 0x83, 4})
                + misbehaving("garbled", address -> new byte[] {3, 2, 9, 9})
                + misbehaving(
                        "endless",
                        address -> address == 40_000
                                ? new byte[] {3, 4, 'S', 'u', 'n', 'S'}
                                : new byte[] {3, 4, 0, 9, 0, 0});
        Files.writeString(
                folder.resolve("sites.yaml"),
                fleet.sitesFile(Duration.ofSeconds(1)).replace("meters:", bad + "meters:"));
        Supplier<JarProcess> start = () -> open(JarProcess.start(
                        folder,
                        Map.of("JAVA_TOOL_OPTIONS", "-Xmx128m"),
                        "edge",
                        "sites.yaml",
                        "--mqtt",
                        broker.url(),
                        "--http-port",
                        0))
                .awaitReady();
        JarProcess agent = start.get();

        // The agent dies: the devices that have timers fall back by themselves, and the others once it is back.
        Instant until = commandUntilFollowed(broker, fleet, 5);
        agent.kill();
        awaitFallbacks(fleet, 2, until, "agent");
        JarProcess again = start.get();
        eventually().until(() -> haveLimit(fleet, 1, 1));

        until = commandUntilFollowed(broker, fleet, 6);
        broker.stop();
        awaitFallbacks(fleet, 1, until, "broker");
        broker.start();

        awaitFallbacks(fleet, 1, commandUntilFollowed(broker, fleet, 7), "twin");
        commandUntilFollowed(broker, fleet, 8);

        assertThat(again.get("/q/health/ready").body()).contains("100 of 105 units answer");
        assertThat(again.get("/q/metrics").body())
                .contains("feedertwin_edge_answering{device=\"silent\"} 0", "feedertwin_edge_faults{device=\"pv0\"} 0");
        Map.of(
                        "silent",
                        "no Modbus answer",
                        "dropping",
                        "no Modbus answer",
                        "refusing",
                        "exception 4",
                        "garbled",
                        "not the registers",
                        "endless",
                        "has no end")
                .forEach((name, words) -> assertThat(again.err().lines().filter(line -> line.contains(name + ":")))
                        .singleElement()
                        .asString()
                        .contains(words));
        System.out.printf(Locale.ROOT, "The agent holds %.0f MB of live heap%n", again.liveHeapBytes() / 1e6);
    }
}
