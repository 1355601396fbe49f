package org.feedertwin.service.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.network.Feeder;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the node learns by reading its commands back from Mosquitto. */
class CommandEchoTest {
    private static final String ROOT = "feedertwin/v1/";

    @TempDir
    Path folder;

    private static List<String> retained(Mosquitto broker) throws MqttException {
        try (var probe =
                new MqttProbe(broker.port()).subscribe(ROOT + "+/command/+").subscribe("end")) {
            probe.publish("end", "of the retained");
            probe.await("end", 1);
            return probe.heard("command").stream()
                    .map(heard -> heard.topic().substring(ROOT.length()))
                    .sorted()
                    .toList();
        }
    }

    private static JsonNode decide(MqttProbe probe, String feeder, int interval) throws MqttException {
        probe.publish(ROOT + feeder + "/telemetry", TwoHomes.readings(TwoHomes.start(interval)));
        return probe.awaitDecision(feeder, TwoHomes.start(interval + 1));
    }

    @Test
    void aCommandThatTheAclDropsRaisesAnAlarm() throws Exception {
        Path acl = Files.writeString(
                folder.resolve("acl"), "topic deny " + ROOT + "lane-1/command/pv2\ntopic readwrite #\n");
        try (var broker = new Mosquitto(folder, "allow_anonymous true", "acl_file " + acl).start();
                var probe = new MqttProbe(broker.port()).subscribe(ROOT + "+/decision");
                var node = RunningNode.on(broker, folder.resolve("data"))
                        .copies(TwoHomes.FEEDER, 2)
                        .echo(Duration.ofMillis(300))
                        .ready()) {
            decide(probe, "lane-2", 0);
            decide(probe, "lane-1", 0);

            eventually()
                    .until(() -> !node.host()
                            .feeder("lane-1")
                            .orElseThrow()
                            .hostAlarms()
                            .isEmpty());
            assertThat(decide(probe, "lane-1", 1).get("alarms").toString())
                    .contains("commands-undelivered", "pv2")
                    .doesNotContain("for pv1");
            eventually()
                    .until(() -> node.host()
                            .feeder("lane-2")
                            .orElseThrow()
                            .hostAlarms()
                            .isEmpty());
        }
    }

    @Test
    void theCommandsOfADeletedFeederAndOfADeviceWhoseRemovalIsAcceptedAreCleared() throws Exception {
        Path data = folder.resolve("data");
        Feeder both = TwoHomes.FEEDER;
        try (var broker = new Mosquitto(folder).start();
                var probe = new MqttProbe(broker.port()).subscribe(ROOT + "+/decision")) {
            try (var node = RunningNode.on(broker, data).copies(both, 3).ready()) {
                decide(probe, "lane-1", 0);
                decide(probe, "lane-3", 0);
            }
            try (var node = RunningNode.on(broker, data)
                    .copies(both.withDevices(both.devices().subList(0, 1)), 2)
                    .ready()) {
                assertThat(decide(probe, "lane-1", 1).get("alarms").toString())
                        .contains("feeder-changed", "pv2 has left the file");
                eventually().until(() -> retained(broker).equals(List.of("lane-1/command/pv1", "lane-1/command/pv2")));

                node.apply("lane-1", new OperatorAct.Acknowledge(Alarm.Kind.FEEDER_CHANGED, null), "ada");

                eventually().until(() -> retained(broker).equals(List.of("lane-1/command/pv1")));
                assertThat(node.state("lane-1").decision().alarms())
                        .noneMatch(alarm -> alarm.kind() == Alarm.Kind.FEEDER_CHANGED);
            }
        }
    }
}
