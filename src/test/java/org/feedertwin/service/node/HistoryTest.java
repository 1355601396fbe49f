package org.feedertwin.service.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.history.History;
import org.feedertwin.service.store.Archive;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.message.Mode;
import org.junit.jupiter.api.Test;

class HistoryTest extends NodeFixture {
    @Test
    void shadowModeKeepsItsCommandsAndItsScoreThroughARestart() throws MqttException {
        var catalog = FeederCatalog.of(RunningNode.EVENT_CLOCK.withFirstMode(Mode.SHADOW), TwoHomes.FEEDER);
        for (int interval = 0; interval < 4; interval += 2) {
            try (var node = node().serving(catalog).ready()) {
                decide(TwoHomes.ID, interval);
                decide(TwoHomes.ID, interval + 1);
            }
        }

        try (var archive = new Archive(data)) {
            History history = archive.history(TwoHomes.ID);
            assertThat(probe.heard("command")).isEmpty();
            assertThat(history.records(TwoHomes.start(2), TwoHomes.start(4)))
                    .extracting(
                            made -> made.decision().sequence(),
                            made -> made.commands().size())
                    .containsExactly(tuple(2L, 2), tuple(3L, 2));
            // Four half hours of 18 kW of sun, of which it gave 10.
            assertThat(history.days().get(0).devices().get(0)).isEqualTo(new DayTotals.DeviceEnergy("pv1", 36, 16));
        }
        JsonNode all = CommandRun.of("score", TwoHomes.FOLDER, "--data", data, "--json")
                .json();
        JsonNode part = CommandRun.of(
                        "score",
                        TwoHomes.FOLDER,
                        "--data",
                        data,
                        "--json",
                        "--from",
                        TwoHomes.start(2),
                        "--to",
                        TwoHomes.start(3))
                .json();
        assertThat(all.get("intervals").asInt()).isEqualTo(4);
        assertThat(all.at("/shadow/intervals").asInt()).isEqualTo(3);
        assertThat(part.get("intervals").asInt()).isOne();
        assertThat(CommandRun.of("score", TwoHomes.FOLDER, "--data", data).out())
                .contains("withheld for 3 intervals");
    }

    @Test
    void aCorrectedReadingAndANetMeterAreExported() throws MqttException {
        try (var node = node().ready()) {
            probe.publish(ROOT + "lane/telemetry/site.home2", TwoHomes.reading(TwoHomes.start(0), 0.5));
            decide(TwoHomes.ID, 0);
            probe.publish(ROOT + "lane/telemetry/home1", TwoHomes.reading(TwoHomes.start(0), 2.25));
            probe.publish(ROOT + "lane/telemetry/site.home2", TwoHomes.reading(TwoHomes.start(1), 0.5));
            decide(TwoHomes.ID, 1);
        }

        JsonNode rows = CommandRun.of("export", TwoHomes.FOLDER, "--data", data, "--json", "--to", TwoHomes.start(1))
                .json()
                .get("rows");

        assertThat(rows.findValuesAsText("device")).containsExactly("home1", "home2", "pv1", "pv2", "site.home2");
        assertThat(rows.get(0).get("p_kw").asDouble()).isEqualTo(2.25);
        assertThat(rows.get(0).get("v_volts").isNull()).isTrue();
    }
}
