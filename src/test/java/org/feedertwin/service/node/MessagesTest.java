package org.feedertwin.service.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;
import static org.feedertwin.testing.TwoHomes.ID;
import static org.feedertwin.testing.TwoHomes.start;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.MqttProbe.Heard;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.Schemas;
import org.feedertwin.testing.Sqlite;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Decision;
import org.junit.jupiter.api.Test;

/** What a node does with good, bad, old and too many messages. */
class MessagesTest extends NodeFixture {
    private static final String PV1 = ROOT + "lane/telemetry/pv1";

    @Test
    void aCompleteIntervalBringsRetainedCommandsThatMeetTheirSchemas() throws MqttException {
        try (var node = node().ready()) {
            for (String meter : List.of("HOME1", "load.home2", "pv1", "pv2")) {
                probe.publish(
                        ROOT + "lane/telemetry/" + meter, TwoHomes.reading(start(0), meter.startsWith("pv") ? 19 : 1));
            }
            JsonNode decision = probe.awaitDecision(ID, start(1));

            assertThat(Schemas.faults(Schemas.ofMessage("Decision"), decision)).isEmpty();
            assertThat(probe.heard(""))
                    .extracting(Heard::topic)
                    .containsExactly(ROOT + "lane/command/pv1", ROOT + "lane/command/pv2", ROOT + "lane/decision");
            try (var latecomer = new MqttProbe(broker.access().url().getPort()).subscribe(ROOT + "lane/command/pv2")) {
                Heard command = latecomer.await("pv2", 1).get(0);
                assertThat(Schemas.faults(Schemas.ofMessage("Command"), command.json()))
                        .isEmpty();
                assertThat(command.json().get("p_limit_kw").asDouble()).isLessThan(19);
            }
            assertThat(node.host().history(ID).decisions(10))
                    .extracting(Decision::sequence)
                    .containsExactly(1L);
        }
    }

    @Test
    void badMessagesAreRefusedWithTheReasonAndStopNothing() throws MqttException {
        String good = TwoHomes.reading(start(0), 1);
        Map<String, String> reasons = new LinkedHashMap<>();
        reasons.put("hello", "JSON");
        reasons.put(good.replace("1.0", "\"1.0\""), "p_kw");
        reasons.put(good.replace("{", "{\"device\": \"pv2\", "), "speaks for device 'pv2'");
        reasons.put(good.replace("{", "{\"feeder\": \"other\", "), "speaks for feeder 'other'");
        reasons.put("[".repeat(17) + "]".repeat(17), "deep");
        reasons.put(good + " ".repeat(600_000), "bytes");
        try (var node = node().ready()) {
            for (String payload : reasons.keySet()) {
                probe.publish(PV1, payload);
            }
            probe.publish(ROOT + "lane/telemetry/nobody", good);
            assertThat(decide(ID, 0).get("sequence").asLong()).isOne();

            Iterator<Heard> rejections =
                    probe.await("rejected", reasons.size() + 1).iterator();
            reasons.forEach((payload, reason) -> {
                JsonNode rejection = rejections.next().json();
                assertThat(rejection.get("reason").asText()).contains(reason);
                assertThat(rejection.get("topic").asText()).isEqualTo(PV1);
                assertThat(payload).startsWith(rejection.get("payload").asText());
            });
            assertThat(rejections.next().json().get("reason").asText()).contains("no load or device named 'nobody'");
            assertThat(node.unread()).isEqualTo(reasons.size());
        }
    }

    @Test
    void retainedReadingsFromYesterdayDriveNoCommand() throws MqttException {
        Instant yesterday = Instant.now().minus(Duration.ofDays(1));
        probe.send(ROOT + "lane/telemetry", TwoHomes.readings(yesterday), true).waitForCompletion();
        try (var node = node().serving(FeederCatalog.of(TwinSettings.DEFAULT, TwoHomes.FEEDER))
                .ready()) {
            assertThat(probe.await("rejected", 1).get(0).json().get("reason").asText())
                    .contains("too long ago");

            JsonNode decision = probe.await("decision", 1).get(0).json();
            assertThat(decision.get("status").asText()).isEqualTo("fallback");
            assertThat(Instant.parse(decision.get("valid_until").asText())).isAfter(Instant.now());
            assertThat(node.accepted()).isZero();
            assertThat(probe.await("command", 2))
                    .allSatisfy(command -> assertThat(command.json().get("p_limit_kw"))
                            .isEqualTo(command.json().at("/fallback/p_limit_kw")));
        }
        assertThat(new Sqlite(data).count("readings")).as("kept as history").isEqualTo(4);
    }

    @Test
    void anIncompleteIntervalIsDecidedOnceTheMetersHaveGoneQuiet() throws MqttException {
        TwinSettings hasty = RunningNode.EVENT_CLOCK.withQuiet(Duration.ofMillis(50));
        try (var node = node().serving(FeederCatalog.of(hasty, TwoHomes.FEEDER)).ready()) {
            probe.publish(PV1, TwoHomes.reading(start(0), 12));
            assertThat(probe.awaitDecision(ID, start(1)).get("sequence").asLong())
                    .isOne();
            assertThat(node.accepted()).isOne();
        }
    }

    @Test
    void aFloodOnAStuckFeederIsBoundedAndCountedAndTheOthersGoOn() throws Exception {
        int flood = 3000;
        var gate = new Gate(start(0));
        try (var node = node().copies(TwoHomes.FEEDER, 9)
                        .limits(100_000, Duration.ofMinutes(5))
                        .steps(gate)
                        .ready();
                gate) {
            report("lane-1", 0);
            gate.awaitCallers(1);
            for (int i = 0; i < flood; i++) {
                probe.send(ROOT + "lane-1/telemetry/pv1", "noise " + i, false);
            }
            // The ninth shares the first one's session.
            decide("lane-2", 5);
            decide("lane-9", 5);
            assertThat(new Sqlite(data).count("journal")).isBetween(100L, 400L);

            gate.close();
            eventually().until(() -> node.unread() == flood);
            decide("lane-1", 1);
            assertThat(probe.heard("lane-1/rejected"))
                    .hasSizeLessThan(400)
                    .anySatisfy(rejection -> assertThat(rejection.payload()).contains("backlog is full"));
        }
    }
}
