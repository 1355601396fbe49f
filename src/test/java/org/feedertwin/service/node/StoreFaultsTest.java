package org.feedertwin.service.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.feedertwin.testing.Eventually.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.stream.Stream;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.service.Host;
import org.feedertwin.testing.Sqlite;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store that is damaged or refuses, under a running node. */
class StoreFaultsTest extends NodeFixture {
    @ParameterizedTest
    @ValueSource(strings = {"readings", "decisions", "days", "journal"})
    void aZeroedPageStopsNoDecisionAndTheFileIsSetAside(String table) throws Exception {
        try (var node = node().ready()) {
            decide(TwoHomes.ID, 0);
            node.apply(TwoHomes.ID, new OperatorAct.SetMode(Mode.SHADOW), "ada");
        }
        long page = Long.parseLong(new Sqlite(data)
                .column("SELECT rootpage FROM sqlite_master WHERE name = '" + table + "'")
                .get(0));
        try (var file = FileChannel.open(data.resolve("feedertwin.db"), StandardOpenOption.WRITE)) {
            file.write(ByteBuffer.allocate(4096), 4096 * (page - 1));
        }

        try (var node = node().retention(Duration.ofHours(1)).ready()) {
            assertThat(decide(TwoHomes.ID, 1).get("sequence").asLong()).isEqualTo(3);
            JsonNode next = decide(TwoHomes.ID, 2);
            assertThat(next.get("mode").asText()).isEqualTo("shadow");
            assertThat(next.get("alarms").findValuesAsText("kind")).contains("store-damaged");
            assertThat(node.host().history(TwoHomes.ID).acts(9)).hasSize(1);
            assertThat(node.host().readiness().up()).isTrue();

            try (Stream<Path> files = Files.list(data)) {
                for (Path aside : files.filter(file -> file.toString().contains("damaged"))
                        .toList()) {
                    Files.delete(aside);
                }
            }
            eventually().until(() -> node.host().feeders().get(0).hostAlarms().isEmpty());
        }
        try (var node = node().ready()) {
            assertThat(node.state(TwoHomes.ID).sequence()).isEqualTo(4);
        }
    }

    @Test
    void anActThatTheDiskRefusesFailsAtOnceAndNeverTakesEffect() throws MqttException {
        try (var node = node().ready()) {
            decide(TwoHomes.ID, 0);
            var file = new Sqlite(data);
            file.execute("CREATE TRIGGER no_room BEFORE INSERT ON states BEGIN SELECT raise(ABORT, 'no room'); END");

            assertThatThrownBy(() -> node.apply(TwoHomes.ID, new OperatorAct.SetMode(Mode.SHADOW), "ada"))
                    .isInstanceOf(Host.UnavailableException.class)
                    .hasMessageContainingAll("no room", "was not done");

            file.execute("DROP TRIGGER no_room");
            assertThat(decide(TwoHomes.ID, 1).get("mode").asText()).isEqualTo("active");
            assertThat(node.host().history(TwoHomes.ID).acts(9)).isEmpty();
        }
    }
}
