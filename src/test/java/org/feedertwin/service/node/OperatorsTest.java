package org.feedertwin.service.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.feedertwin.testing.TwoHomes.ID;
import static org.feedertwin.testing.TwoHomes.start;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.Test;

class OperatorsTest extends NodeFixture {
    private JsonNode lastCommand(String device) {
        List<MqttProbe.Heard> commands = probe.heard("command/" + device);
        return commands.get(commands.size() - 1).json();
    }

    @Test
    void shadowModeDecidesButSendsNothingEvenAfterARestart() throws MqttException {
        try (var node = node().ready()) {
            decide(ID, 0);
            node.apply(ID, new OperatorAct.SetMode(Mode.SHADOW), "ada");
            assertThat(decide(ID, 1).get("mode").asText()).isEqualTo("shadow");
        }
        try (var node = node().ready()) {
            assertThat(decide(ID, 2).get("mode").asText()).isEqualTo("shadow");
            assertThat(probe.heard("command")).hasSize(2);

            RecordedAct act = node.apply(ID, new OperatorAct.SetMode(Mode.ACTIVE), "bea");
            assertThat(probe.await("command/pv2", 2)
                            .get(1)
                            .json()
                            .get("sequence")
                            .asLong())
                    .isEqualTo(act.sequence());
            assertThat(node.host().history(ID).acts(10))
                    .extracting(RecordedAct::by)
                    .containsExactly("bea", "ada");
        }
    }

    @Test
    void fallbackModeSendsOnlyFallbacksEvenAfterARestart() throws MqttException {
        try (var node = node().ready()) {
            decide(ID, 0);
            node.apply(ID, new OperatorAct.SetMode(Mode.FALLBACK), "ada");
        }
        try (var node = node().ready()) {
            assertThat(decide(ID, 1).get("status").asText()).isEqualTo("fallback");
            assertThat(lastCommand("pv2").get("p_limit_kw"))
                    .isEqualTo(lastCommand("pv2").at("/fallback/p_limit_kw"));
            assertThat(node.state(ID).mode()).isEqualTo(Mode.FALLBACK);
        }
    }

    @Test
    void anOverrideOutlastsARestartAndEndsAtItsTime() throws MqttException {
        var override = new OperatorAct.OverrideDevice("pv1", 1.25, -2, start(3));
        try (var node = node().ready()) {
            decide(ID, 0);
            node.apply(ID, override, "ada");
            assertThat(probe.await("command/pv1", 2)
                            .get(1)
                            .json()
                            .get("p_limit_kw")
                            .asDouble())
                    .isEqualTo(1.25);
        }
        try (var node = node().ready()) {
            decide(ID, 1);
            assertThat(lastCommand("pv1").get("p_limit_kw").asDouble()).isEqualTo(1.25);
            assertThat(lastCommand("pv1").get("q_kvar").asDouble()).isEqualTo(-2);

            decide(ID, 2);
            assertThat(node.state(ID).overrides()).isEmpty();
            assertThat(lastCommand("pv1").get("p_limit_kw").asDouble()).isNotEqualTo(1.25);
            assertThat(node.host().history(ID).acts(10))
                    .extracting(RecordedAct::act)
                    .containsExactly(override);
        }
    }

    @Test
    void anImpossibleActIsRefusedAndLeavesNoTrace() {
        try (var node = node().ready()) {
            assertThatThrownBy(() -> node.apply(ID, new OperatorAct.OverrideDevice("pv1", 99.0, 0, start(3)), "ada"))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("from 0 to 20");
            assertThat(node.host().history(ID).acts(10)).isEmpty();
            assertThat(node.state(ID).sequence()).isZero();
        }
    }
}
