package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FleetResponse;
import org.feedertwin.simulation.FixedCurves;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Feeders;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code curves}, {@code flow} and {@code solve} write under {@code --out}. */
class ResultFilesTest {

    private static final String NETWORK = """
            New Circuit.c basekv=0.4 pu=1.03 bus1=s mvasc3=100 mvasc1=100
            New Line.main bus1=s bus2=m r1=0.2 x1=0.08 r0=0.6 x0=0.3 c1=0 c0=0 length=1 normamps=200
            New Line.<b> bus1=m.1 bus2=h.1 phases=1 r1=0.2 x1=0.05 r0=0.2 x0=0.05 c1=0 c0=0 length=1 normamps=80
            New Load.home bus1=h.1 phases=1 kv=0.23 kw=1 pf=0.95 model=2
            New PVSystem.roof bus1=h.1 phases=1 kv=0.24 kva=10 pmpp=10 kvarmax=4
            Set VoltageBases=[0.4]
            CalcVoltageBases
            """;

    @TempDir
    Path folder;

    private Path feeder;

    @BeforeEach
    void write() {
        TextFiles.write(folder, "net.dss", NETWORK);
        TextFiles.write(
                folder,
                "devices.csv",
                "id,type,bus,phases,kva,kvar,connection\nbarn roof,pv,m,abc,30,12,wye\nshed,pv,m,ab,8,3,delta\n");
        feeder = TextFiles.write(
                folder, "feeder.yaml", "network: net.dss\ndevices: devices.csv\nvoltage: {min: 0.94, max: 1.06}\n");
    }

    private JsonNode flowWith(String script) {
        return CommandRun.of(
                        "flow",
                        TextFiles.write(folder, "both.dss", "Redirect net.dss\nRedirect out/" + script + "\n"),
                        "--json")
                .json();
    }

    @Test
    void theCurvesScriptHoldsTheLimitAsTheirOwnPointsDo() {
        CommandRun run = CommandRun.of("curves", feeder, "--out", folder.resolve("out"), "--json");
        Feeder loaded = FeederLoader.load(feeder).feeder();
        List<DeviceSettings> settings = FixedCurves.design(loaded, null).settings();
        Conditions noon = Feeders.sun(loaded, 1);

        FlowResult own = Equilibrium.solve(
                        new PowerFlow(loaded), noon, new FleetResponse(loaded).under(settings::get, noon, d -> 0), null)
                .flow();

        assertThat(run.status()).isZero();
        assertThat(run.json().at("/devices/0/volt_watt/0/0").asDouble())
                .isEqualTo(settings.get(0).voltWatt().vPu(0));
        assertThat(run.json().at("/devices/0/volt_var")).hasSize(4);
        assertThat(new PowerFlow(loaded).solve(noon).vMaxPu()).isGreaterThan(1.1);
        assertThat(flowWith("curves.dss").get("v_max_pu").asDouble())
                .isLessThan(1.06)
                .isCloseTo(own.vMaxPu(), within(1e-5));
    }

    @Test
    void theSetpointsScriptReproducesTheSolution() {
        Path noon = TextFiles.write(folder, "noon.csv", "time,home,roof,barn roof,shed\n2025-01-01T12:00Z,2,9,25,7\n");

        JsonNode solved = CommandRun.of("solve", feeder, "--readings", noon, "--out", folder.resolve("out"), "--json")
                .json();

        JsonNode flow = flowWith("setpoints.dss");
        assertThat(solved.get("curtailed_kw").asDouble()).isGreaterThan(1);
        for (String figure : List.of("loss_kw", "v_max_pu", "v_min_pu")) {
            assertThat(flow.get(figure).asDouble()).isCloseTo(solved.get(figure).asDouble(), within(1e-5));
        }
    }

    @Test
    void branchesAddUpToTheLossAndTheSourceAndNamesStayText() throws IOException {
        JsonNode flow = CommandRun.of("flow", feeder, "--out", folder.resolve("out"), "--json")
                .json();
        JsonNode service = flow.at("/branches/1");
        double amps = service.at("/terminals/0/i_amps/0").asDouble();

        assertThat(flow.at("/branches/0/loss_kw").asDouble()
                        + service.get("loss_kw").asDouble())
                .isCloseTo(flow.get("loss_kw").asDouble(), within(1e-6));
        assertThat(flow.at("/branches/0/terminals/0/p_kw").asDouble())
                .isCloseTo(flow.get("source_kw").asDouble(), within(1e-6));
        assertThat(service.get("loss_kw").asDouble()).isCloseTo(0.2 * amps * amps / 1000, within(1e-6));
        assertThat(service.get("loading_pct").asDouble()).isCloseTo(100 * amps / 80, within(1e-6));
        // One phase's current has a third of itself in the negative sequence.
        assertThat(flow.get("unbalance_max_pct").asDouble())
                .isCloseTo(100 * amps / 3 * Math.hypot(0.2, 0.08) / (1.04 * 231), withinPercentage(3));
        assertThat(Files.readString(folder.resolve("out/flow.html")))
                .contains("line.&lt;b&gt;")
                .doesNotContain("<b>");
        assertThat(Files.readAllLines(folder.resolve("out/branches.csv"))).hasSize(5);
    }

    @Test
    void aUsersFileOfTheSameNameIsNotReplaced() {
        Path own = TextFiles.write(folder, "nodes.csv", "my survey\n");

        CommandRun run = CommandRun.of("flow", feeder, "--out", folder);

        assertThat(run.status()).isEqualTo(2);
        assertThat(own).hasContent("my survey");
        assertThat(folder.resolve("flow.html")).doesNotExist();
    }

    @Test
    void theSetpointsScriptHoldsUnderGrowthAndWithStorageAndHeldVoltages() {
        TextFiles.write(folder, "net.dss", NETWORK + """
                New Storage.bank+1 bus1=m kv=0.4 kwrated=20 kw=5
                New Generator.chp bus1=m kv=0.4 kw=3 model=3 vpu=1.04 maxkvar=4 minkvar=-4
                Set Year=9
                """);
        Path noon = TextFiles.write(folder, "noon.csv", "time,home,roof,bank+1,chp\n2025-01-01T12:00Z,2,9,-8,1\n");

        JsonNode solved = CommandRun.of("solve", feeder, "--readings", noon, "--out", folder.resolve("out"), "--json")
                .json();

        JsonNode flow = flowWith("setpoints.dss");
        for (String figure : List.of("loss_kw", "v_max_pu", "v_min_pu")) {
            assertThat(flow.get(figure).asDouble()).isCloseTo(solved.get(figure).asDouble(), within(1e-5));
        }
    }

    @Test
    void anOverloadedLineIsOneViolationInTheFiles() throws IOException {
        Path script = TextFiles.write(
                folder,
                "weak.dss",
                "New Circuit.c basekv=0.4 bus1=s\nNew Line.weak bus1=s bus2=a r1=0.01 x1=0.01 normamps=50\nNew Load.big bus1=a kv=0.4 kw=50");

        CommandRun.of("flow", script, "--out", folder.resolve("out"));

        assertThat(Files.readAllLines(folder.resolve("out/violations.csv"))).hasSize(2);
        assertThat(folder.resolve("out/flow.html")).content().contains("Limits passed: 1;");
    }

    @Test
    void theProfileDrawsLimitsThatAreGivenInVolts() {
        TextFiles.write(folder, "feeder.yaml", "network: net.dss\nvoltage: {min_volts: 226.32, max_volts: 265.59}\n");

        CommandRun.of("flow", feeder, "--out", folder.resolve("out"));

        assertThat(folder.resolve("out/flow.html"))
                .content()
                .contains(">0.98<", ">1.14<")
                .doesNotContain(">0.90<");
    }
}
