package org.feedertwin.service.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.TwoHomes.ID;
import static org.feedertwin.testing.TwoHomes.start;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.testing.Eventually;
import org.feedertwin.testing.Sqlite;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.Test;

/** What outlasts a node, and for how long. */
class StoredStateTest extends NodeFixture {
    @Test
    void aRestartInMidIntervalChangesNoCommand() throws MqttException {
        try (var node = node().copies(TwoHomes.FEEDER, 2).ready()) {
            for (int interval = 0; interval < 3; interval++) {
                decide("lane-1", interval);
                decide("lane-2", interval);
            }
            finish("lane-1", List.of("home1", "pv1", "home2", "pv2"));
            probe.awaitDecision("lane-1", start(4));
            finish("lane-2", List.of("home1", "pv1"));
            Eventually.eventually().until(() -> node.accepted() == 30);
        }
        try (var node = node().copies(TwoHomes.FEEDER, 2).ready()) {
            finish("lane-2", List.of("home2", "pv2"));
            probe.awaitDecision("lane-2", start(4));
            assertThat(node.state("lane-2").commands())
                    .isEqualTo(node.state("lane-1").commands());
            assertThat(node.state("lane-2").memory())
                    .isEqualTo(node.state("lane-1").memory());
        }
    }

    private void finish(String feeder, List<String> meters) throws MqttException {
        for (String meter : meters) {
            probe.publish(ROOT + feeder + "/telemetry/" + meter, TwoHomes.reading(start(3), 2.5));
        }
    }

    @Test
    void aDamagedStateCostsNeitherTheSequenceNorTheMode() throws MqttException {
        try (var node = node().ready()) {
            decide(ID, 0);
            node.apply(ID, new OperatorAct.SetMode(Mode.SHADOW), "ada");
        }
        new Sqlite(data).execute("UPDATE states SET state = substr(state, 1, 40)");

        try (var node = node().ready()) {
            JsonNode decision = decide(ID, 1);
            assertThat(decision.get("sequence").asLong()).isEqualTo(3);
            assertThat(node.state(ID).mode()).isEqualTo(Mode.SHADOW);
        }
    }

    @Test
    void retentionCountsBackFromEachFeedersOwnDecisionAndSparesActs() throws MqttException {
        try (var node =
                node().copies(TwoHomes.FEEDER, 2).retention(Duration.ofHours(1)).ready()) {
            decide("lane-2", 0);
            // With no reading yet, this decides for the present, which is after all the others.
            node.apply("lane-1", new OperatorAct.SetMode(Mode.ACTIVE), "ada");
            for (int interval = 0; interval < 6; interval++) {
                decide("lane-1", interval);
            }
            var file = new Sqlite(data);
            assertThat(node.host().history("lane-1").decisions(99))
                    .extracting(Decision::validFrom)
                    .hasSize(4)
                    .startsWith(start(6), start(5), start(4));
            assertThat(file.count("commands WHERE feeder = 'lane-1'")).isEqualTo(4 * 2);
            assertThat(file.count("readings WHERE feeder = 'lane-1'")).isEqualTo(2 * 4);
            assertThat(file.count("estimates WHERE feeder = 'lane-1'")).isEqualTo(2 * 2);
            assertThat(file.count("readings WHERE feeder = 'lane-2'")).isEqualTo(4);
            assertThat(file.count("journal")).isZero();
            assertThat(node.host().history("lane-1").acts(99)).hasSize(1);
        }
    }
}
