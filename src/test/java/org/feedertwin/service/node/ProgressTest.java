package org.feedertwin.service.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.feedertwin.testing.Eventually.eventually;
import static org.feedertwin.testing.TwoHomes.ID;
import static org.feedertwin.testing.TwoHomes.start;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.service.Host;
import org.feedertwin.service.Observer;
import org.feedertwin.service.host.Solver;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.Sqlite;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.Test;

/** Slow and broken decisions, liveness, and stopping. */
class ProgressTest extends NodeFixture {
    @Test
    void moreSlowFeedersThanCoresDelayNoOther() throws MqttException {
        int slow = Math.max(2, Runtime.getRuntime().availableProcessors()) + 1;
        var gate = new Gate(start(0));
        try (var node = node().copies(TwoHomes.FEEDER, slow + 1).steps(gate).ready();
                gate) {
            for (int i = 1; i <= slow; i++) {
                report("lane-" + i, 0);
            }
            gate.awaitCallers(slow);

            assertThat(decide("lane-" + (slow + 1), 5).get("status").asText()).isNotEqualTo("fallback");
            assertThat(node.state("lane-1").sequence()).isZero();
        }
    }

    @Test
    void aDecisionPastItsDeadlineGivesFallbacksAndIsNeverPublished() throws MqttException {
        var gate = new Gate(start(0));
        try (var node = node().deadline(Duration.ofMillis(50)).steps(gate).ready();
                gate) {
            JsonNode decision = decide(ID, 0);
            assertThat(decision.get("status").asText()).isEqualTo("fallback");
            assertThat(decision.get("alarms")).isNotEmpty();

            gate.close();
            decide(ID, 1);
            assertThat(probe.heard("command/pv1"))
                    .extracting(heard -> heard.json().get("sequence").asLong())
                    .containsExactly(1L, 2L);
            assertThat(node.host().liveness().up()).isTrue();
        }
    }

    @Test
    void aDecisionThatFailsGivesFallbacksAndTheNextIsMade() throws MqttException {
        var failed = new AtomicBoolean();
        Solver.Steps once = (twin, state, event) -> {
            if (!failed.getAndSet(true)) {
                throw new ArithmeticException("a test's failure");
            }
            return twin.step(state, event);
        };
        try (var node = node().steps(once).ready()) {
            assertThat(decide(ID, 0).get("status").asText()).isEqualTo("fallback");
            assertThat(decide(ID, 1).get("status").asText()).isNotEqualTo("fallback");
            assertThat(node.state(ID).sequence()).isEqualTo(2);
        }
    }

    @Test
    void nothingIsPublishedBeforeItIsStoredAndMeanwhileBothProbesFail() throws MqttException {
        try (var node = node().limits(1 << 20, Duration.ofMillis(200)).ready()) {
            var file = new Sqlite(data);
            file.execute("CREATE TRIGGER no_room BEFORE INSERT ON commands BEGIN SELECT raise(ABORT, 'no room'); END");
            report(ID, 0);
            eventually()
                    .until(() -> !node.host().readiness().up()
                            && !node.host().liveness().up());
            assertThat(node.host().readiness().detail()).contains("no room");
            assertThat(probe.heard("")).isEmpty();
            assertThat(file.count("decisions")).isZero();

            file.execute("DROP TRIGGER no_room");
            probe.awaitDecision(ID, start(1));
            assertThat(file.count("commands")).isEqualTo(2);
            eventually()
                    .until(() -> node.host().readiness().up()
                            && node.host().liveness().up());
        }
    }

    @Test
    void livenessFailsWhileAFeederIsStuck() throws MqttException {
        var stuck = new CompletableFuture<Void>();
        try (var node = node().deadline(Duration.ofMillis(50))
                .limits(1 << 20, Duration.ofMillis(200))
                .observer(new Observer() {
                    @Override
                    public void received(String feeder, Receipt receipt) {
                        stuck.join();
                    }
                })
                .ready()) {
            report(ID, 0);
            eventually().until(() -> node.host().liveness().detail().equals("no progress on lane"));
            assertThat(node.host().liveness().up()).isFalse();
            stuck.complete(null);
            eventually().until(() -> node.host().liveness().up());
        }
    }

    @Test
    void stoppingFinishesTheDecisionInHandAndKeepsWhatWaitsForTheNextStart() throws MqttException {
        var gate = new Gate(start(0));
        RunningNode node = node().steps(gate).ready();
        report(ID, 0);
        gate.awaitCallers(1);
        report(ID, 1);
        eventually().until(() -> new Sqlite(data).count("journal") == 2);

        CompletableFuture<Void> stopped = CompletableFuture.runAsync(node::close);
        eventually().until(() -> !node.host().readiness().up());
        assertThatThrownBy(() -> node.apply(ID, new OperatorAct.SetMode(Mode.SHADOW), "test"))
                .isInstanceOf(Host.UnavailableException.class);
        gate.close();
        stopped.join();
        probe.awaitDecision(ID, start(1));
        assertThat(probe.heard("command")).hasSize(2);

        try (var again = node().ready()) {
            assertThat(probe.awaitDecision(ID, start(2)).get("sequence").asLong())
                    .isEqualTo(2);
            assertThat(again.host().history(ID).decisions(10)).hasSize(2);
        }
    }

    @Test
    void itFinishesWhenEveryFeederHasDecidedItsIntervals() throws MqttException {
        try (var node = node().copies(TwoHomes.FEEDER, 2).intervals(2).ready()) {
            decide("lane-1", 0);
            decide("lane-1", 1);
            report("lane-1", 2);
            decide("lane-2", 0);
            assertThat(node.host().finished()).isNotDone();

            decide("lane-2", 1);
            eventually().until(node.host().finished()::isDone);
            assertThat(node.state("lane-1").sequence()).isEqualTo(2);
        }
    }
}
