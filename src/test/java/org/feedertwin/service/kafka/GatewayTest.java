package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Observer;
import org.feedertwin.service.host.Solver;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.Ports;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Between a real Kafka broker and real MQTT brokers. */
class GatewayTest {
    private static final String ID = Street.ID;
    private static final String ROOT = Topic.ROOT + ID + "/";
    private static final int NOON = 24;
    private static final String NONCHARACTER = Character.toString(0x1FFFE);

    private final TestBroker broker = TestBroker.shared();
    private final KafkaSettings settings = broker.fleet(1);

    @TempDir
    Path folder;

    private Gateway gateway(MqttSettings mqtt) {
        var gateway = new Gateway(settings, mqtt, "gateway", Set.of());
        gateway.start(Observer.NONE);
        eventually().until(() -> gateway.readiness().up());
        return gateway;
    }

    /** As a device sends it, with its name in the topic alone. */
    private static void publish(MqttProbe probe, List<Reading> readings) throws Exception {
        for (Reading reading : readings) {
            var json = (ObjectNode) Payloads.parse(TelemetryJson.write(reading));
            json.remove("device");
            probe.publish(ROOT + "telemetry/" + reading.device(), json.toString());
        }
    }

    private static Command command(MqttProbe.Heard heard) {
        String device = Topic.parse(heard.topic()).orElseThrow().device();
        return CommandJson.read(heard.payload().getBytes(StandardCharsets.UTF_8), device);
    }

    private static byte[] command(String device, long sequence) {
        return CommandJson.write(new Command(
                device, sequence, Street.start(0), Street.start(1), 1.0, 0, new Command.Fallback(0.0, 0), "test"));
    }

    @Test
    void devicesOnMqttGetTheCommandsOfAFleetAndHearOfBadMessages() throws Exception {
        var catalog = FeederCatalog.of(Street.EVENT_CLOCK, Street.FEEDER);
        try (var mqtt = EmbeddedBroker.onLoopback(0);
                var host = KafkaHostTest.ready(
                        new KafkaHost(
                                settings, catalog, new Solver(Duration.ofMinutes(2)), "127.0.0.1:1", Long.MAX_VALUE),
                        Observer.NONE);
                var gateway = gateway(mqtt.access());
                var probe = new MqttProbe(mqtt.access().url().getPort())
                        .subscribe(ROOT + "command/+")
                        .subscribe(ROOT + "decision")
                        .subscribe(ROOT + "rejected");
                var wire = new Wire(settings)) {
            // These keys make no MQTT topic as they stand, and their rejections must not hold up what follows.
            String telemetry = settings.topics().telemetry();
            wire.send(telemetry, 0, null, new byte[] {(byte) 0xff});
            wire.send(telemetry, 0, NONCHARACTER, null);
            probe.publish(Topic.ROOT + "%".repeat(30_000) + "/telemetry/svc", "no reading");
            for (String key : Arrays.asList(null, NONCHARACTER, "%".repeat(30_000))) {
                assertThat(wire.await(settings.topics().rejected(), key, 1)).hasSize(1);
            }
            probe.publish(
                    ROOT + "telemetry/svc", "{\"device\": \"pv1\", \"start\": \"2025-01-15T12:00:00Z\", \"p_kw\": 9}");
            probe.await("/rejected", 1);
            probe.publish(ROOT + "telemetry/svc", "{\"start\": \"noon\", \"p_kw\": 0}");
            for (int k = NOON; k < NOON + 3; k++) {
                publish(probe, Street.readings(k));
            }

            List<Command> expected = Street.commands(NOON, 3);
            assertThat(probe.await("/command/", expected.size()))
                    .map(GatewayTest::command)
                    .containsExactlyInAnyOrderElementsOf(expected);
            assertThat(probe.await("/decision", 3)).hasSize(3);
            List<MqttProbe.Heard> rejected = probe.await("/rejected", 2);
            assertThat(rejected)
                    .allMatch(heard -> heard.json().get("topic").asText().equals(ROOT + "telemetry/svc"));
            assertThat(rejected.get(0).payload()).contains("speaks for device");
            assertThat(rejected.get(1).payload()).contains("noon");
            assertThat(host.liveness().up() && gateway.liveness().up()).isTrue();
        }
    }

    @Test
    void whatKafkaHasNotTakenIsNotAcknowledged() throws Exception {
        List<Reading> readings = Street.readings(NOON);
        try (var mosquitto = new Mosquitto(folder).start();
                var probe = new MqttProbe(mosquitto.port())) {
            MqttSettings mqtt = MqttSettings.anonymous(mosquitto.url());
            var tally = new Tally();
            try (var cutOff =
                    new Gateway(new KafkaSettings("127.0.0.1:" + Ports.free(), Map.of()), mqtt, "gateway", Set.of())) {
                cutOff.start(tally);
                eventually().until(() -> tally.brokers.get("mqtt"));
                publish(probe, readings);
                assertThat(cutOff.readiness().up()).isFalse();
                assertThat(cutOff.liveness().up()).isTrue();
            }
            try (var gateway = gateway(mqtt);
                    var wire = new Wire(settings)) {
                assertThat(wire.await(settings.topics().telemetry(), ID, readings.size()))
                        .flatMap(json -> TelemetryJson.read(Topic.of(ID, Topic.Kind.TELEMETRY), json, ZoneOffset.UTC)
                                .readings())
                        .isEqualTo(readings);
            }
        }
    }

    @Test
    void anMqttBrokerThatLostEverythingGetsTheCommandsInForceAndThoseItMissed() throws Exception {
        String commands = settings.topics().commands();
        try (var mosquitto = new Mosquitto(folder).start();
                var gateway = gateway(MqttSettings.anonymous(mosquitto.url()));
                var wire = new Wire(settings)) {
            try (var probe = new MqttProbe(mosquitto.port()).subscribe(ROOT + "#")) {
                wire.send(commands, null, ID, command("pv/1", 1));
                wire.send(commands, null, ID, "no command".getBytes(StandardCharsets.UTF_8));
                wire.send(commands, null, ID, command("pv/1", 2));
                probe.await("/command/pv%2F1", 2);
            }
            mosquitto.stop();
            mosquitto.forget();
            eventually().until(() -> !gateway.readiness().up());
            wire.send(commands, null, ID, command("pv2", 3));
            mosquitto.start();

            try (var waiting = new MqttProbe(mosquitto.port()).subscribe(ROOT + "#")) {
                waiting.await("/command/pv2", 1);
            }
            try (var late = new MqttProbe(mosquitto.port()).subscribe(ROOT + "#")) {
                assertThat(late.await("/command/", 2))
                        .allMatch(MqttProbe.Heard::retained)
                        .map(heard -> command(heard).sequence())
                        .containsExactlyInAnyOrder(2L, 3L);
                publish(late, Street.readings(NOON).subList(0, 1));
                assertThat(wire.await(settings.topics().telemetry(), ID, 1)).hasSize(1);
            }
        }
    }

    @Test
    void aCommandThatTheAclDropsIsReportedUntilADecisionGetsThrough() throws Exception {
        Path acl = Files.writeString(folder.resolve("acl"), "topic deny " + ROOT + "command/pv1\ntopic readwrite #\n");
        String commands = settings.topics().commands();
        var tally = new Tally();
        try (var mosquitto = new Mosquitto(folder, "allow_anonymous true", "acl_file " + acl).start();
                var gateway = new Gateway(
                        settings,
                        MqttSettings.anonymous(mosquitto.url()),
                        "gateway",
                        Set.of(),
                        Duration.ofMillis(300))) {
            gateway.start(tally);
            eventually().until(() -> gateway.readiness().up());
            try (var wire = new Wire(settings)) {
                wire.send(commands, null, "north", command("pv1", 1));
                wire.send(commands, null, ID, command("pv1", 1));
                wire.send(commands, null, ID, command("pv2", 1));

                eventually()
                        .until(() -> gateway.readiness().detail().endsWith("does not pass on the commands of " + ID)
                                && tally.undelivered.get() == 1);
                assertThat(gateway.readiness().up()).isTrue();

                wire.send(commands, null, ID, command("pv2", 2));
                eventually().until(() -> tally.undelivered.get() == 0);
            }
        }
    }
}
