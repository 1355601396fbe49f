package org.feedertwin.format.opendss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Node;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every folder of the reference circuits against what OpenDSS made of it, with controls on and off. */
class ReferenceCircuitsTest {
    /** Ten times closer than the 1e-5 pu and 0.05 % that are promised. */
    private static final double TOLERANCE_PU = 1e-6;

    private static final double LOSS_TOLERANCE_PERCENT = 0.005;

    static Stream<Arguments> cases() throws IOException {
        List<Arguments> cases = new ArrayList<>();
        try (Stream<Path> folders = Files.list(Prerequisites.shared("opendss"))) {
            for (Path folder : folders.filter(Files::isDirectory).sorted().toList()) {
                cases.add(Arguments.of(folder, true));
                if (summary(folder).has("controls_off")) {
                    cases.add(Arguments.of(folder, false));
                }
            }
        }
        return cases.stream();
    }

    private static JsonNode summary(Path folder) throws IOException {
        return new ObjectMapper()
                .readTree(folder.resolve("expected-summary.json").toFile());
    }

    @ParameterizedTest(name = "{0}, controls {1}")
    @MethodSource("cases")
    void agreesWithOpenDss(Path folder, boolean controls) throws IOException {
        JsonNode summary = summary(folder);
        Path master = folder.resolve(summary.get("master_file").asText());
        NetworkFile file = controls ? OpenDssReader.read(master) : OpenDssReader.readWithoutControls(master);
        ControlledFlow.Result result = Scripts.solve(file);
        assertThat(result.settled()).isTrue();
        if (controls) {
            assertPositions(summary, result.state());
        }
        FlowResult flow = result.flow();
        String suffix = controls ? ".csv" : "-nocontrol.csv";
        Map<String, Double> errors = new LinkedHashMap<>();
        for (String table : List.of("expected-voltages", "expected-other-nodes", "expected-line-to-line")) {
            errors.putAll(errorsPu(folder.resolve(table + suffix), flow));
        }
        JsonNode totals = controls ? summary : summary.get("controls_off");
        Map.Entry<String, Double> worst = Collections.max(errors.entrySet(), Map.Entry.comparingByValue());
        System.out.printf(
                "%s, controls %s: worst %.1e pu at %s, losses off by %.1e %%%n",
                folder.getFileName(),
                controls ? "on" : "off",
                worst.getValue(),
                worst.getKey(),
                100 * Math.abs(flow.lossKw() / totals.get("losses_kw").asDouble() - 1));
        assertThat(worst.getValue()).as(worst.getKey()).isLessThan(TOLERANCE_PU);
        assertThat(flow.powerFlow().nodes().size())
                .isEqualTo(summary.get("node_count").asInt());
        assertThat(flow.lossKw())
                .isCloseTo(totals.get("losses_kw").asDouble(), withinPercentage(LOSS_TOLERANCE_PERCENT));
        var source = new Complex(
                totals.get("source_kw").asDouble(), totals.get("source_kvar").asDouble());
        assertThat(new Complex(flow.sourceKw(), flow.sourceKvar()).minus(source).abs())
                .isLessThan(1e-5 * source.abs());
    }

    private static void assertPositions(JsonNode summary, SwitchingState state) {
        Map<String, Integer> taps = new TreeMap<>();
        summary.path("regulators")
                .forEach(it -> taps.put(
                        it.get("transformer").asText(), it.get("tap_number").asInt()));
        assertThat(state.taps()).isEqualTo(taps);
        Map<String, List<Boolean>> steps = new TreeMap<>();
        for (Map.Entry<String, JsonNode> bank : summary.path("capacitor_states").properties()) {
            steps.put(
                    bank.getKey(),
                    bank.getValue().valueStream().map(step -> step.asInt() == 1).toList());
        }
        assertThat(state.steps()).isEqualTo(steps);
    }

    /** For each row, the larger of the errors in its phasor and in its per-unit size, which also tests the base. */
    static Map<String, Double> errorsPu(Path table, FlowResult flow) throws IOException {
        Map<String, Double> errors = new LinkedHashMap<>();
        if (!Files.exists(table)) {
            return errors;
        }
        Map<String, Double> bases = flow.powerFlow().feeder().network().buses().stream()
                .collect(Collectors.toMap(Bus::name, Bus::baseVolts));
        boolean lineToLine = table.toString().contains("line-to-line");
        List<String> rows = Files.readAllLines(table);
        for (String row : rows.subList(1, rows.size())) {
            String[] cells = row.split(",", -1);
            int phase = Integer.parseInt(cells[1]);
            Complex volts = flow.volts(new Node(cells[0], lineToLine ? phase / 10 : phase))
                    .minus(flow.volts(new Node(cells[0], lineToLine ? phase % 10 : Node.GROUND)));
            double base = bases.get(cells[0]) * (lineToLine ? Math.sqrt(3) : 1);
            Complex expected =
                    Complex.polar(Double.parseDouble(cells[4]), Math.toRadians(Double.parseDouble(cells[3])));
            errors.put(
                    cells[0] + "." + phase,
                    Math.max(
                            volts.minus(expected).abs() / base,
                            Math.abs(volts.abs() / base - Double.parseDouble(cells[2]))));
        }
        return errors;
    }
}
