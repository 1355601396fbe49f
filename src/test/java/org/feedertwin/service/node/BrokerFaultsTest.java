package org.feedertwin.service.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;
import static org.feedertwin.testing.TwoHomes.ID;
import static org.feedertwin.testing.TwoHomes.start;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.Sqlite;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The node on a real Mosquitto, while one or the other is away. */
class BrokerFaultsTest {
    private static final String TELEMETRY = "feedertwin/v1/lane/telemetry";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void afterTheBrokerRestartsItSubscribesAndSendsWhatIsInForce(boolean keepsSessions) throws Exception {
        try (var broker = new Mosquitto(folder).start();
                var node = RunningNode.on(broker, folder.resolve("data")).ready()) {
            String before;
            try (var probe = new MqttProbe(broker.port()).subscribeToTwin()) {
                probe.publish(TELEMETRY, TwoHomes.readings(start(0)));
                probe.awaitDecision(ID, start(1));
                before = probe.heard("command/pv2").get(0).payload();
            }
            broker.stop();
            eventually().until(() -> !node.host().readiness().up());
            assertThat(node.host().liveness().up()).isTrue();
            if (!keepsSessions) {
                broker.forget();
            }
            broker.start();
            node.awaitReady();

            try (var probe = new MqttProbe(broker.port()).subscribeToTwin()) {
                assertThat(probe.await("command/pv2", 1).get(0).payload()).isEqualTo(before);
                probe.publish(TELEMETRY, TwoHomes.readings(start(1)));
                assertThat(probe.awaitDecision(ID, start(2)).get("sequence").asLong())
                        .isEqualTo(2);
            }
        }
    }

    @Test
    void itStartsWithoutTheBrokerAndThenSendsWhatWasDecidedMeanwhile() throws Exception {
        try (var broker = new Mosquitto(folder);
                var node = RunningNode.on(broker, folder.resolve("data"))
                        .serving(FeederCatalog.of(TwinSettings.DEFAULT, TwoHomes.FEEDER))
                        .start()) {
            node.apply(
                    ID,
                    new OperatorAct.OverrideDevice("pv1", 2.5, 0, Instant.now().plus(Duration.ofDays(1))),
                    "ada");
            assertThat(node.host().readiness().detail()).contains("no connection to");
            assertThat(node.host().liveness().up()).isTrue();

            broker.start();
            try (var probe = new MqttProbe(broker.port()).subscribeToTwin()) {
                assertThat(probe.await("command/pv1", 1)
                                .get(0)
                                .json()
                                .get("p_limit_kw")
                                .asDouble())
                        .isEqualTo(2.5);
            }
        }
    }

    @Test
    void aTopicThatPahoCannotReadAndAHugePayloadAreRefusedLikeAnyOther() throws Exception {
        try (var broker = new Mosquitto(folder).start();
                var probe = new MqttProbe(broker.port()).subscribeToTwin();
                var node = RunningNode.on(broker, folder.resolve("data")).ready()) {
            // Through a file, since a process's arguments depend on the locale.
            Files.writeString(folder.resolve("mosquitto_pub"), "-t " + TELEMETRY + "/\uFF50v1\n");
            var publisher = new ProcessBuilder(
                    Prerequisites.program("mosquitto_pub").toString(),
                    "-h",
                    "127.0.0.1",
                    "-p",
                    String.valueOf(broker.port()),
                    "-q",
                    "1",
                    "-m",
                    TwoHomes.reading(start(0), 1));
            publisher.environment().put("XDG_CONFIG_HOME", folder.toString());
            assertThat(publisher.start().waitFor()).isZero();
            probe.publish(TELEMETRY, " ".repeat(5_000_000));
            probe.publish(TELEMETRY, TwoHomes.readings(start(0)));

            probe.awaitDecision(ID, start(1));
            assertThat(probe.heard("rejected"))
                    .map(heard -> heard.json().get("reason").asText())
                    .satisfiesExactly(
                            reason -> assertThat(reason).contains("no load or device named '\uFF50v1'"),
                            reason -> assertThat(reason).contains("more than the 524288 bytes"));
            assertThat(node.accepted()).isEqualTo(4);
        }
    }

    @Test
    void aReadingThatCouldNotBeStoredIsNotAcknowledgedAndComesAgain() throws Exception {
        Path data = folder.resolve("data");
        try (var broker = new Mosquitto(folder).start();
                var probe = new MqttProbe(broker.port()).subscribeToTwin()) {
            try (var node = RunningNode.on(broker, data).ready()) {
                new Sqlite(data)
                        .execute(
                                "CREATE TRIGGER no_room BEFORE INSERT ON journal BEGIN SELECT raise(ABORT, 'no room'); END");
                probe.publish(TELEMETRY, TwoHomes.readings(start(0)));
                eventually().until(() -> !node.host().readiness().up());
            }
            new Sqlite(data).execute("DROP TRIGGER no_room");
            probe.publish(TELEMETRY, TwoHomes.readings(start(1)));

            try (var node = RunningNode.on(broker, data).ready()) {
                probe.awaitDecision(ID, start(2));
                assertThat(node.host().history(ID).decisions(10))
                        .extracting(Decision::validFrom)
                        .containsExactly(start(2), start(1));
            }
        }
    }
}
