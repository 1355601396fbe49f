package org.feedertwin.format.matpower;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.TextFile;
import org.feedertwin.format.table.Row;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.ReferenceTable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every reference case, through the reader and the power flow, against MATPOWER's own results. */
class MatpowerFlowTest {
    private static final double VOLTAGE_PU = 1e-6;
    private static final double LOSS_SHARE = 1e-6;

    static Stream<String> cases() throws IOException {
        try (Stream<Path> files = Files.list(Prerequisites.shared("matpower"))) {
            return files
                    .map(TextFile::nameOf)
                    .filter(name -> name.endsWith(".m"))
                    .map(name -> name.replace(".m", ""))
                    .sorted()
                    .toList()
                    .stream();
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void agreesWithMatpower(String name) {
        Network network = MatpowerReader.read(Prerequisites.shared("matpower/" + name + ".m"))
                .network();
        Feeder feeder = Feeder.of(name, network, List.of());

        FlowResult flow = new PowerFlow(feeder).solve(Conditions.stated(feeder));

        assertThat(flow.converged()).isTrue();
        Map<String, Row> expected = ReferenceTable.byKey("matpower/expected/" + name + ".csv", "bus");
        assertThat(network.buses()).hasSize(expected.size()).allSatisfy(bus -> {
            Row row = Objects.requireNonNull(expected.get(bus.name()));
            Complex found = flow.volts(new Node(bus.name(), 1)).times(1 / bus.baseVolts());
            Complex wanted = Complex.polar(row.number("vm_pu"), Math.toRadians(row.number("va_deg")));
            assertThat(found.minus(wanted).abs()).isLessThan(VOLTAGE_PU);
        });
        double lossMw = ReferenceTable.matpower(name).number("power_flow_loss_mw");
        assertThat(flow.lossKw() / 1000).isCloseTo(lossMw, within(LOSS_SHARE * lossMw));
    }
}
