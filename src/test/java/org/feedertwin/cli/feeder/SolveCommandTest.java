package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Row;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolveCommandTest {
    @TempDir
    Path folder;

    /** Not IEEE 123's two rows, which limit an ungrounded bus to ground where we limit it line to line. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 4, 5})
    void reachesTheBestKnownObjectiveAndFlowConfirmsIt(int scenario) {
        Path table = Prerequisites.shared("scenarios/best-known.csv");
        Row best = CsvTable.read(table, List.of("feeder", "objective_kw"), List.of())
                .rows()
                .get(scenario);
        Path feeder = table.resolveSibling(best.text("feeder"));
        Path noon = feeder.resolveSibling("noon.csv");

        CommandRun solve = CommandRun.of("solve", feeder, "--readings", noon, "--json");
        Path setpoints = TextFiles.write(folder, "solve.json", solve.out());
        CommandRun flow = CommandRun.of("flow", feeder, "--readings", noon, "--setpoints", setpoints, "--json");

        assertThat(solve.status()).isZero();
        assertThat(solve.json().get("status").asText()).isEqualTo("optimal");
        assertThat(solve.json().get("objective_kw").asDouble()).isLessThan(1.001 * best.number("objective_kw"));
        assertThat(solve.json().get("model_error_pct").asDouble()).isLessThan(0.001);
        assertThat(flow.err()).doesNotContain("setpoint", "night");
        assertThat(flow.json().get("violations")).isEmpty();
        assertThat(flow.json().get("loss_kw").asDouble())
                .isCloseTo(solve.json().get("loss_kw").asDouble(), within(1e-3));
    }

    private Path feederWithLoad(double kw) {
        TextFiles.write(
                folder, "net.csv", "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n1,2,1,1,0,0\n2,far,10,10," + kw + ",0");
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar\nsvc,svc,far,abc,10,10");
        return TextFiles.write(folder, "feeder.yaml", "network: net.csv\nbase_kv: 11\ndevices: devices.csv");
    }

    @Test
    void anImpossibleCaseGivesTheLeastViolationAndItsNodes() {
        CommandRun run = CommandRun.of("solve", feederWithLoad(1500), "--json");
        double voltage = run.json().get("v_min_pu").asDouble();
        assertThat(run.status()).isEqualTo(3);
        assertThat(run.json().get("status").asText()).isEqualTo("limits-violated");
        assertThat(run.json().at("/violations/0/at").asText()).isEqualTo("far.a");
        assertThat(run.json().at("/setpoints/0/q_kvar").asDouble()).isCloseTo(10 * voltage * voltage, within(1e-3));
        assertThat(run.err()).contains("undervoltage at far.a");
    }

    @Test
    void aCaseThatDivergesHasNoSetpoints() {
        CommandRun run = CommandRun.of("solve", feederWithLoad(1e6), "--json");
        assertThat(run.status()).isEqualTo(3);
        assertThat(run.json().get("status").asText()).isEqualTo("diverged");
        assertThat(run.json().get("objective_kw").isNull()).isTrue();
        assertThat(run.json().get("setpoints")).isEmpty();
        assertThat(CommandRun.of("solve", feederWithLoad(1e6)).out()).isEmpty();
    }

    @Test
    void theThreePassMethodIsNeverCalledOptimal() {
        JsonNode result = CommandRun.of("solve", feederWithLoad(100), "--method", "three-pass", "--json")
                .json();
        assertThat(result.get("method").asText()).isEqualTo("three-pass");
        assertThat(result.get("status").asText()).isEqualTo("feasible");
        assertThat(CommandRun.of("solve", feederWithLoad(100), "--method", "simplex")
                        .status())
                .isEqualTo(2);
    }
}
