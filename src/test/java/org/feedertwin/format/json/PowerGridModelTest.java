package org.feedertwin.format.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Generator;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against the voltages that power-grid-model itself found, by {@code solve.py} beside the cases. */
class PowerGridModelTest {
    private static final Path CASES = Path.of("src", "test", "resources", "power-grid-model");

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "balanced, 6",
        "balanced-zigzag, 6",
        "dyn11, 18",
        "ynyn6, 18",
        "dyn5-earthing-resistor, 18",
        "yzn5, 18",
        "ynyn10-earthing-reactors, 18"
    })
    void everyPhasorAgrees(String name, int nodes) throws IOException {
        JsonNode theirs = new ObjectMapper()
                .readTree(CASES.resolve("voltages.json").toFile())
                .get(name);

        JsonNode ours = CommandRun.of("flow", CASES.resolve(name + ".json"), "--json")
                .json()
                .get("nodes");

        double worstPu = ours.valueStream()
                .mapToDouble(node -> {
                    JsonNode bus = theirs.get(node.get("bus").asText());
                    int phase = node.get("phase").asInt() - 1;
                    return Complex.polar(
                                    node.get("v_pu").asDouble(),
                                    Math.toRadians(node.get("angle_deg").asDouble()))
                            .minus(Complex.polar(
                                    bus.get("u_pu").get(phase).asDouble(),
                                    bus.get("u_angle").get(phase).asDouble()))
                            .abs();
                })
                .max()
                .orElseThrow();
        System.out.println(name + " differs from power-grid-model by " + worstPu + " pu");
        assertThat(ours).hasSize(nodes);
        assertThat(worstPu).isLessThan(2e-7);
    }

    @Test
    void aDeviceReplacesTheGeneratorOfItsNameAndGetsNoOpenDssScript() {
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar\n60,pv,5,abc,20,8\n");
        Path feeder = TextFiles.write(
                folder,
                "feeder.yaml",
                "network: " + CASES.resolve("dyn11.json").toAbsolutePath() + "\ndevices: devices.csv\n");
        Path noon = TextFiles.write(folder, "noon.csv", "time,60\n2025-01-01T12:00Z,18\n");

        CommandRun run = CommandRun.of("solve", feeder, "--readings", noon, "--out", folder.resolve("out"), "--json");

        assertThat(run.json().at("/setpoints/0/available_kw").asDouble()).isEqualTo(18);
        assertThat(FeederLoader.load(feeder).feeder().network().generators())
                .extracting(Generator::name)
                .containsExactly("71_a", "71_b", "71_c");
        assertThat(folder.resolve("out/setpoints.csv")).exists();
        assertThat(folder.resolve("out/setpoints.dss")).doesNotExist();
    }

    @Test
    void readsCompactRows() {
        Path file = TextFiles.write(folder, "compact.json", """
        {"type": "input", "attributes": {"node": ["id", "u_rated"], "sym_load": ["id", "node", "type", "p_specified", "q_specified"]},
         "data": {"node": [[1, 400]], "source": [{"id": 2, "node": 1, "u_ref": 1, "sk": "nan"}], "sym_load": [[3, 1, 0, 7000, 0]]}}""");

        assertThat(CommandRun.of("flow", file, "--json").json().get("source_kw").asDouble())
                .isCloseTo(7, within(1e-6));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        "link" | "three_winding_transformer" | the component 'three_winding_transformer' is not supported
        "type": "input" | "type": "update" | this is not one input dataset
        "r0": 4.5 | "r0": null | line 20: r0 is missing
        "u_ref": 1.03 | "u_ref": "high" | source 10: u_ref is '"high"', which is not a finite number
        "to_node": 6 | "to_node": 7 | link 24: to_node is 7, which the file does not define
        "id": 24 | "id": 23 | its id is used twice
        "clock": 11 | "clock": 0 | transformer 30: its windings cannot have the clock number 0
        "winding_to": 1 | "winding_to": 7 | winding_to is 7, but must be a whole number from 0 to 4
        "to_node": 6 | "to_node": 5.5 | to_node is 5.5, which is not a whole number
        "tap_pos": 2 | "tap_pos": 9 | tap_pos is not between
        "data": { | "data": {{ | this is not valid JSON
        """)
    void whatIsWrongOrNotModelledIsNamed(String old, String changed, String message) throws IOException {
        Path file = TextFiles.write(
                folder,
                "grid.json",
                Files.readString(CASES.resolve("dyn11.json")).replace(old, changed));

        CommandRun run = CommandRun.of("flow", file);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("grid.json", message);
    }
}
