package org.feedertwin.format.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedertwin.network.Bus;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against the results of pandapower's minimal example, and its documented element models. */
class PandapowerTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    @TempDir
    Path folder;

    private double hertz = 50;

    private final Map<String, String> tables = new LinkedHashMap<>(Map.of(
            "bus",
                    "[{'vn_kv': 20, 'in_service': true}, {'vn_kv': 0.4, 'in_service': true}, {'vn_kv': 0.4, 'in_service': true}]",
            "ext_grid", "[{'bus': 0, 'vm_pu': 1.02, 'va_degree': 0}]",
            "trafo",
                    "[{'hv_bus': 0, 'lv_bus': 1, 'sn_mva': 0.4, 'vn_hv_kv': 20, 'vn_lv_kv': 0.4, 'vk_percent': 6, 'vkr_percent': 1.425, 'pfe_kw': 1.35,"
                            + " 'i0_percent': 0.3375, 'shift_degree': 150, 'tap_side': 'hv', 'tap_neutral': 0, 'tap_pos': 0, 'tap_step_percent': 2.5, 'tap_step_degree': null}]",
            "line",
                    "[{'from_bus': 1, 'to_bus': 2, 'length_km': 0.1, 'r_ohm_per_km': 0.642, 'x_ohm_per_km': 0.083, 'c_nf_per_km': 210, 'max_i_ka': 0.142, 'parallel': 1}]",
            "load", "[{'bus': 2, 'p_mw': 0.1, 'q_mvar': 0.05, 'scaling': 1}]",
            "ward", "[]"));

    /** Each table is a string of JSON, in pandas' split form. */
    private CommandRun flow() throws IOException {
        ObjectNode root =
                JSON.createObjectNode().put("_module", "pandapower.auxiliary").put("_class", "pandapowerNet");
        ObjectNode net = root.putObject("_object").put("f_hz", hertz);
        for (Map.Entry<String, String> table : tables.entrySet()) {
            JsonNode rows = JSON.readTree(table.getValue().replace('\'', '"'));
            Map<String, Object> frame = Map.of(
                    "columns",
                    rows.path(0).propertyStream().map(Map.Entry::getKey).toList(),
                    "index",
                    IntStream.range(0, rows.size()).boxed().toList(),
                    "data",
                    rows.valueStream().map(row -> row.valueStream().toList()).toList());
            net.putObject(table.getKey())
                    .put("_class", "DataFrame")
                    .put("_object", JSON.writeValueAsString(frame))
                    .put("orient", "split");
        }
        return CommandRun.of("flow", TextFiles.write(folder, "net.json", root.toString()), "--json");
    }

    private double pu(int bus) throws IOException {
        return flow().json().at("/nodes/" + bus + "/v_pu").asDouble();
    }

    private double drawnKw() throws IOException {
        JsonNode flow = flow().json();
        return flow.get("source_kw").asDouble() - flow.get("loss_kw").asDouble();
    }

    private void edit(String table, String old, String changed) {
        assertThat(tables.get(table)).contains(old);
        tables.put(table, tables.get(table).replace(old, changed));
    }

    @Test
    void theMinimalExampleHasItsPublishedVoltages() throws IOException {
        assertThat(pu(1)).isCloseTo(1.008843, within(1e-6));
        assertThat(pu(2)).isCloseTo(0.964431, within(1e-6));
    }

    @Test
    void aTapScalesTheRatedVoltageOfItsSide() throws IOException {
        edit("trafo", "'tap_pos': 0", "'tap_pos': -2");
        double tapped = pu(2);
        edit("trafo", "'tap_pos': -2", "'tap_pos': 0");
        edit("trafo", "'vn_hv_kv': 20", "'vn_hv_kv': 19");

        assertThat(tapped).isGreaterThan(1).isCloseTo(pu(2), within(1e-9));
    }

    @Test
    void parallelLinesDivideTheImpedance() throws IOException {
        edit("line", "'c_nf_per_km': 210", "'c_nf_per_km': 0");
        double single = pu(2);
        edit("line", "'length_km': 0.1", "'length_km': 0.3");
        edit("line", "'parallel': 1", "'parallel': 3");

        assertThat(pu(2)).isCloseTo(single, within(1e-9));
    }

    @Test
    void loadsGeneratorsAndShuntsDrawWhatTheirModelsSay() throws IOException {
        edit("load", "'scaling': 1", "'scaling': 0.5, 'const_z_percent': 30, 'const_i_percent': 20");
        tables.put(
                "sgen",
                "[{'bus': 2, 'p_mw': 0.02, 'q_mvar': 0, 'in_service': true}, {'bus': 2, 'p_mw': 9, 'q_mvar': 0, 'in_service': false}]");
        tables.put("storage", "[{'bus': 1, 'p_mw': 0.007}]");
        tables.put("shunt", "[{'bus': 2, 'p_mw': 0.001, 'q_mvar': -0.01, 'vn_kv': 0.5, 'step': 2}]");
        double v = pu(2);

        assertThat(drawnKw())
                .isCloseTo(50 * (0.3 * v * v + 0.2 * v + 0.5) - 20 + 7 + 2 * Math.pow(0.4 * v / 0.5, 2), within(1e-4));
    }

    @Test
    void aGeneratorHoldsItsVoltage() throws IOException {
        tables.put("gen", "[{'bus': 1, 'p_mw': 0.05, 'vm_pu': 1.03}]");

        assertThat(pu(1)).isCloseTo(1.03, within(1e-7));
    }

    @Test
    void anOpenSwitchCutsItsLineOff() throws IOException {
        tables.put("switch", "[{'bus': 2, 'element': 0, 'et': 'l', 'closed': false}]");

        assertThat(flow().json().get("isolated_buses"))
                .extracting(JsonNode::asText)
                .containsExactly("2");
    }

    @Test
    void whatIsNotModelledIsNamed() throws IOException {
        tables.put("ward", "[{'bus': 1, 'in_service': true}]");
        assertThat(flow().err()).contains("the element 'ward' is not supported");

        tables.put("ward", "[{'bus': 1, 'in_service': false}]");
        edit(
                "trafo",
                "'tap_pos': 0, 'tap_step_percent': 2.5, 'tap_step_degree': null",
                "'tap_pos': 1, 'tap_step_degree': 2");
        assertThat(flow().err()).contains("trafo 0: taps that shift the phase");
    }

    @Test
    void aUsersOwnTableIsNoElement() throws IOException {
        tables.put("loadcases", "[{'pload': 1, 'qload': 1}]");

        assertThat(pu(2)).isCloseTo(0.964431, within(1e-6));
        assertThat(flow().err()).contains("'loadcases' holds no elements");
    }

    @Test
    void deratingRaisesTheLoadingAndNothingElse() throws IOException {
        double loadingPct = flow().json().at("/branches/1/loading_pct").asDouble();
        edit("trafo", "'sn_mva'", "'df': 0.8, 'sn_mva'");

        assertThat(flow().json().at("/branches/1/loading_pct").asDouble()).isCloseTo(loadingPct / 0.8, within(1e-6));
        assertThat(pu(2)).isCloseTo(0.964431, within(1e-6));
    }

    @Test
    void anUnevenLeakageIsRefused() throws IOException {
        edit("trafo", "'sn_mva'", "'leakage_reactance_ratio_hv': 0.3, 'sn_mva'");

        assertThat(flow().err()).contains("trafo 0: a leakage ratio");
    }

    @Test
    void busesHaveTheCoordinatesOfEitherVersion() throws IOException {
        tables.put("bus_geodata", "[{'x': 7.5, 'y': 48}, {'x': null, 'y': null}]");
        tables.put(
                "bus",
                "[{'vn_kv': 20, 'geo': null}, {'vn_kv': 0.4, 'geo': null},"
                        + " {'vn_kv': 0.4, 'geo': '{\\'coordinates\\': [7.25, -1e-2], \\'type\\': \\'Point\\'}'}]");
        flow();

        assertThat(JsonNetworks.read(folder.resolve("net.json")).network().buses())
                .extracting(Bus::position)
                .containsExactly(new Bus.Position(7.5, 48), null, new Bus.Position(7.25, -0.01));
    }

    @Test
    void aFrequencyThatIsNoneIsRefused() throws IOException {
        hertz = Double.NaN;

        assertThat(flow().err()).contains("the network: f_hz is missing");
    }
}
