package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Row;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlowCommandTest {
    private static final String HEADER = "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n";

    @TempDir
    Path folder;

    @Test
    void givesThePublishedLossOfThe33BusFeeder() {
        Path table = Prerequisites.shared("facts/feeder33.csv");
        JsonNode flow =
                CommandRun.of("flow", table, "--base-kv", "12.66", "--json").json();
        assertThat(flow.get("loss_kw").asDouble()).isCloseTo(210.9876, within(5e-5));
        assertThat(flow.get("source_kw").asDouble()).isCloseTo(3715 + 210.9876, within(5e-5));
        assertThat(flow.get("nodes")).hasSize(33);
        assertThat(CommandRun.of("flow", table, "--base-kv", "12.66").out())
                .contains("210.9876 kW", "0.90378 pu at 18.a");
    }

    @ParameterizedTest
    @CsvSource({
        "european-lv/Master.dss,on,expected-voltages.csv",
        "ieee123/IEEE123Master.dss,on,expected-voltages.csv",
        "ieee123/IEEE123Master.dss,off,expected-voltages-nocontrol.csv"
    })
    void printsEveryNodeAsOpenDssHasIt(String circuit, String controls, String expected) {
        Path master = Prerequisites.shared("opendss/" + circuit);
        Map<String, JsonNode> nodes = new HashMap<>();
        CommandRun.of("flow", master, "--controls", controls, "--json")
                .json()
                .get("nodes")
                .forEach(node -> nodes.put(node.get("bus").asText() + "." + node.get("phase"), node));
        List<Row> rows = CsvTable.read(master.resolveSibling(expected), List.of("bus", "phase"), List.of())
                .rows();
        assertThat(nodes).hasSameSizeAs(rows);
        for (Row row : rows) {
            JsonNode node = nodes.get(row.name("bus") + "." + row.text("phase"));
            assertThat(node.get("v_pu").asDouble()).as(row.place()).isCloseTo(row.number("v_pu"), within(1e-6));
            assertThat(node.get("v_volts").asDouble()).isCloseTo(row.number("v_volts"), withinPercentage(1e-4));
            assertThat(node.get("angle_deg").asDouble()).isCloseTo(row.number("angle_deg"), within(1e-4));
        }
    }

    @Test
    void aDivergedFlowHasNoFigures() {
        Path table = TextFiles.write(folder, "heavy.csv", HEADER + "1,2,10,10,1000000,0");
        CommandRun text = CommandRun.of("flow", table, "--base-kv", "11");
        assertThat(text.status()).isEqualTo(3);
        assertThat(text.out()).isEmpty();
        assertThat(text.err()).contains("diverged");
        JsonNode json =
                CommandRun.of("flow", table, "--base-kv", "11", "--json").json();
        assertThat(json.get("converged").asBoolean()).isFalse();
        assertThat(json.get("loss_kw").isNull()).isTrue();
        assertThat(json.get("nodes")).isEmpty();
    }

    @Test
    void badInputGetsOneLineAndStatusTwo() {
        Path table = TextFiles.write(folder, "bad.csv", HEADER + "1,2,1,1,1,0\n2,3,x,1,1,0");
        CommandRun run = CommandRun.of("flow", table, "--base-kv", "11");
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err().lines()).containsExactly("error: " + table + ":3: r_ohm is 'x', which is not a number");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{}|2|there is no 'setpoints' array",
                "[{'device': 'rooof', 'p_kw': 1, 'q_kvar': 0}]|2|did you mean 'roof'?",
                "[{'device': 'roof', 'p_limit_kw': 1, 'q_kvar': 0}]|2|the setpoint lacks p_kw",
                "[{'device': 'roof', 'p_kw': '1', 'q_kvar': 0}]|2|must be a number",
                "[{'device': 'roof'|2|:1: not valid JSON",
                "[{'device': 'ROOF', 'p_kw': 1, 'q_kvar': 0}]|0|beyond the rating or the available power",
                "[{'device': 'svc', 'q_kvar': 1}]|0|no setpoint for roof"
            })
    void setpointsThatDoNotFitAreNamed(String json, int status, String message) {
        Path setpoints = TextFiles.write(folder, "solve.json", json.replace('\'', '"'));
        CommandRun run = CommandRun.of("flow", "src/test/resources/compatibility/commands", "--setpoints", setpoints);
        assertThat(run.status()).isEqualTo(status);
        assertThat(run.err()).contains(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"flow", "solve", "check"})
    void theFirstExampleOfTheHelpRuns(String command) {
        String example = CommandRun.of(command, "--help")
                .out()
                .split("Examples:\\s+feedertwin ")[1]
                .lines()
                .findFirst()
                .orElseThrow();
        CommandRun run = CommandRun.of((Object[]) example.split(" "));
        assertThat(run.err()).isEmpty();
        assertThat(run.status()).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "flow, Missing required parameter: 'FEEDER'",
        "flow ieee33 --contrls, did you mean '--controls'?",
        "flow ieee33 --controls maybe, maybe",
        "slove ieee33, did you mean 'solve'?"
    })
    void wrongUsageGetsOneLineAndStatusTwo(String line, String message) {
        CommandRun run = CommandRun.of((Object[]) line.split(" "));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err().lines())
                .singleElement()
                .asString()
                .startsWith("error: ")
                .contains(message, "--help");
    }
}
