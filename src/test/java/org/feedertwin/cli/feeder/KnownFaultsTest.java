package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.recording.RecordingOptions;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ordinary files that are easy to get wrong in silence, each with OpenDSS's answer or the one that arithmetic gives. */
class KnownFaultsTest {

    @TempDir
    Path folder;

    private static Path fault(String name) {
        return Prerequisites.shared("faults/" + name);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "open-phase-voltage",
                "reactances-before-windings",
                "regulator-rev-z",
                "shape-drops-load-model",
                "three-winding-default-reactance"
            })
    void matchesOpenDss(String name) throws IOException {
        JsonNode expected =
                new ObjectMapper().readTree(fault(name + "/expected.json").toFile());

        JsonNode flow = CommandRun.of(expected.get("command")
                        .valueStream()
                        .map(JsonNode::asText)
                        .map(word -> word.endsWith(".dss") ? fault(name + "/" + word) : word)
                        .toArray())
                .json();

        assertThat(flow.get("loss_kw").asDouble())
                .isCloseTo(expected.get("loss_kw").asDouble(), withinPercentage(0.01));
        assertThat(flow.get("nodes"))
                .hasSize(expected.get("volts").size())
                .allSatisfy(node -> assertThat(node.get("v_volts").asDouble())
                        .isCloseTo(
                                expected.get("volts")
                                        .get(node.get("bus").asText() + "." + node.get("phase"))
                                        .asDouble(),
                                within(0.01)));
    }

    @Test
    void setpointsStartFromTheTapsThatTheLastSolveLeft() {
        JsonNode flow = CommandRun.of(
                        "flow",
                        fault("setpoints-tap-start/net.dss"),
                        "--setpoints",
                        fault("setpoints-tap-start/sp.json"),
                        "--json")
                .json();

        assertThat(flow.at("/controls/0/tap").asInt()).isEqualTo(6);
        assertThat(flow.get("loss_kw").asDouble()).isCloseTo(60.050, within(1e-3));
    }

    @Test
    void solveIsNeverWorseThanDoingNothing() {
        assertThat(CommandRun.of("solve", fault("solve-worse/net.dss"), "--json")
                        .json()
                        .get("objective_kw")
                        .asDouble())
                .isLessThanOrEqualTo(59.8668);
    }

    @Test
    void aCurveScalesThePanels() {
        JsonNode solved = CommandRun.of(
                        "solve",
                        fault("pmpp/net.dss"),
                        "--readings",
                        fault("pmpp/curve.csv"),
                        "--at",
                        "12:00",
                        "--json")
                .json();

        assertThat(solved.at("/setpoints/0/available_kw").asDouble()).isCloseTo(5, within(1e-9));
    }

    @Test
    void whatAMapLeavesOutGoesByItsName() {
        JsonNode flow = CommandRun.of(
                        "flow",
                        fault("partial-map/net.dss"),
                        "--readings",
                        fault("partial-map/day.csv"),
                        "--map",
                        fault("partial-map/map.csv"),
                        "--at",
                        "12:00",
                        "--json")
                .json();

        assertThat(flow.get("source_kw").asDouble() - flow.get("loss_kw").asDouble())
                .isCloseTo(-2, within(1e-3));
    }

    @Test
    void aTableWithoutADeviceColumnIsToldSo() {
        assertThat(CommandRun.of("check", fault("no-device-column/circuit.dss"), fault("no-device-column/meters.csv"))
                        .err())
                .contains("p_kw but no device column")
                .doesNotContain("'p'");
    }

    @Test
    void anOverloadIsCountedApartAndNamed() throws IOException {
        CommandRun run = CommandRun.of(
                "replay",
                fault("overload-unnamed/net.dss"),
                fault("overload-unnamed/day.csv"),
                "--policy",
                "none",
                "--out",
                folder);

        assertThat(run.out()).contains("line.weak reaches 144.8 %", "overload: 2", "outside its limits: 0");
        assertThat(Files.readAllLines(folder.resolve("intervals.csv")))
                .filteredOn(row -> row.contains(",none,1,"))
                .hasSize(2)
                .allMatch(row -> row.split(",", -1)[5].equals("line.weak"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "id: f | 1.0449 | 0 | true",
                "nominal_volts: 230.94 | 1.1311 | 1 | false",
                "voltage: {max_volts: 253} | 1.0449 | 1 | true"
            })
    void anAssumedBaseIsWarnedOfAndCanBeStated(String key, double highestPu, int violations, boolean warned) {
        Path feeder = TextFiles.write(
                folder,
                "feeder.yaml",
                "network: " + fault("voltage-base/net.dss").toAbsolutePath() + "\n" + key);

        CommandRun run = CommandRun.of("flow", feeder, "--json");

        assertThat(run.json().get("v_max_pu").asDouble()).isCloseTo(highestPu, within(1e-4));
        assertThat(run.json().get("violations")).hasSize(violations);
        assertThat(CommandRun.of("check", feeder).out().contains("8.7 % above the rating of load home"))
                .isEqualTo(warned);
        assertThat(CommandRun.of("check", feeder, "--json")
                        .json()
                        .get("warnings")
                        .toString()
                        .contains("allows 275 V"))
                .isEqualTo(violations == 0);
    }

    @Test
    void aCheckMeterIsNotAddedToItsMaster() {
        String day = "300,20250101," + "0.5,".repeat(48) + "A,,,20250102000000,\n";
        Path nem12 = TextFiles.write(
                folder,
                "nem12.csv",
                "100,NEM12,202501020000,MDP,RETAILER\n200,nmi1,E1F1,1,F1,N1,m2,kWh,30,\n" + day
                        + "200,nmi1,E1F1,1,E1,N1,m1,kWh,30,\n" + day + "900\n");
        Path map = TextFiles.write(folder, "map.csv", "meter,channel,device\nnmi1,,home\n");
        Feeder feeder = FeederLoader.load(fault("no-device-column/circuit.dss")).feeder();

        LoadedRecording read =
                Recordings.read(nem12, feeder, new RecordingOptions(map, null, null, null, null, null, Duration.ZERO));

        assertThat(read.summary().series().get(0).energyKwh()).isCloseTo(24, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"2020, 100", "2021, 110", "2023, 127.05"})
    void aGrowthShapeCompounds(int year, double kw) {
        Path script = TextFiles.write(
                folder,
                "grown.dss",
                "New Circuit.c\nNew GrowthShape.g npts=2 year=[2020 2022] mult=[1.1 1.05]\nNew Load.a bus1=sourcebus kv=115 kw=100 growth=g\nSet year="
                        + year);

        assertThat(FeederLoader.load(script).feeder().network().loads().get(0).kw())
                .isCloseTo(kw, within(1e-9));
    }

    @Test
    void aReplayOfPlannedSolarHasTheLossThatWasPromised() {
        String hours = IntStream.range(0, 24)
                .mapToObj(h ->
                        h + ",0.6," + Math.max(0, Math.round(100 * Math.sin((h - 5.5) * Math.PI / 12)) / 100.0) + "\n")
                .collect(Collectors.joining());
        Path curve = TextFiles.write(folder, "curve.csv", "period,p_pu,pv_pu\n" + hours);
        TextFiles.write(
                folder,
                "lines.csv",
                "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n1,2,1,1,500,100\n2,3,2,1,900,200\n2,4,2,2,300,100\n");
        Path bare = TextFiles.write(folder, "bare.yaml", "network: lines.csv\nbase_kv: 11\n");

        JsonNode plan = CommandRun.of(
                        "plan",
                        bare,
                        "--curve",
                        curve,
                        "--pv",
                        1,
                        "--objective",
                        "loss",
                        "--write-devices",
                        folder.resolve("planned.csv"),
                        "--out",
                        folder.resolve("out"),
                        "--json")
                .json();

        Path planned =
                TextFiles.write(folder, "planned.yaml", "network: lines.csv\nbase_kv: 11\ndevices: planned.csv\n");
        assertThat(plan.at("/devices/0/type").asText()).isEqualTo("pv");
        assertThat(plan.get("status").asText()).isEqualTo("optimal");
        assertThat(plan.get("loss_kw").asDouble())
                .isLessThan(0.8 * plan.get("base_loss_kw").asDouble());
        assertThat(CommandRun.of("replay", planned, curve, "--policy", "none", "--json")
                                .json()
                                .at("/policies/none/loss_kwh")
                                .asDouble()
                        / 24)
                .isCloseTo(plan.get("loss_kw").asDouble(), within(1e-4));
        assertThat(folder.resolve("out/flow.html"))
                .content()
                .contains("pv at " + plan.at("/devices/0/bus").asText());
    }

    /** Behind a stiff source, so that all are at their rated voltage and what the source gives is their sum. */
    private JsonNode stiffFlow(String elements, Object... options) {
        Path script = TextFiles.write(
                folder,
                "stiff.dss",
                "New Circuit.c basekv=11 bus1=s mvasc3=1e8 mvasc1=1e8\nNew Loadshape.half npts=2 interval=12 mult=[0.5 0.5]\n"
                        + elements.replace(';', '\n'));
        return CommandRun.of(Stream.concat(Stream.of("flow", script, "--json"), Stream.of(options))
                        .toArray())
                .json();
    }

    /** The values follow from OpenDSS's Generator.pas and the documented priorities of a PVSystem. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        Generator.g kw=100 kvar=40 model=1                       | 50 | 20
        Generator.g kw=100 kvar=40 model=4                       | 50 | 40
        Generator.g kw=100 kvar=40 model=5;Set GenMult=0.5       | 25 | 40
        PVSystem.p kva=100 pmpp=100 pf=0.8                       | 50 | 37.5
        PVSystem.p kva=100 pmpp=100 pf=0.8 kvarmax=10            | 50 | 10
        PVSystem.p kva=100 pmpp=200 pf=0.8 pfpriority=yes        | 80 | 60
        PVSystem.p kva=100 pmpp=160 kvar=90 wattpriority=yes     | 80 | 60
        PVSystem.p kva=100 pmpp=100 kvar=30 %pminnovars=60       | 50 | 0
        """)
    void whatFollowsAShapeKeepsItsOtherProperties(String element, double kw, double kvar) {
        JsonNode flow = stiffFlow("New " + element.replaceFirst(" ", " bus1=s kv=11 daily=half "), "--at", "12:00");

        assertThat(flow.get("source_kw").asDouble()).isCloseTo(-kw, within(1e-2));
        assertThat(flow.get("source_kvar").asDouble()).isCloseTo(-kvar, within(1e-2));
    }

    @Test
    void aRowThatReplacesAPvSystemKeepsItsPanels() {
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar\nroof,pv,h,abc,10,4\n");
        Path feeder = TextFiles.write(
                folder, "feeder.yaml", "network: " + fault("pmpp/net.dss").toAbsolutePath() + "\ndevices: devices.csv");

        assertThat(CommandRun.of("solve", feeder, "--readings", fault("pmpp/curve.csv"), "--at", "12:00", "--json")
                        .json()
                        .at("/setpoints/0/available_kw")
                        .asDouble())
                .isCloseTo(5, within(1e-9));
    }

    @Test
    void aMapsBaseScalesToThePanels() {
        Path day = TextFiles.write(folder, "day.csv", "time,sun\n2025-01-10T12:00,3\n");
        Path map = TextFiles.write(folder, "map.csv", "meter,channel,device,base_kw\nsun,,roof,4\n");

        assertThat(CommandRun.of("solve", fault("pmpp/net.dss"), "--readings", day, "--map", map, "--json")
                        .json()
                        .at("/setpoints/0/available_kw")
                        .asDouble())
                .isCloseTo(3.75, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"F1, 1", "D1, 1", "E2, 2", "C1, 0"})
    void aTablesCheckMeterIsNotAddedEither(String suffix, double kw) {
        Path table = TextFiles.write(
                folder,
                "long.csv",
                "time,nmi,suffix,kw\n2025-01-01T12:00,n1,E1,1\n2025-01-01T12:00,n1," + suffix + ",1\n");
        Path map = TextFiles.write(folder, "map.csv", "meter,channel,device\nn1,,home\n");

        assertThat(stiffFlow("New Load.home bus1=s kv=11 kw=5", "--readings", table, "--map", map)
                        .get("source_kw")
                        .asDouble())
                .isCloseTo(kw, within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"kwh", "Power (kW)", "import_kwh", "value"})
    void noQuantityIsTakenForADevice(String heading) {
        Path table =
                TextFiles.write(folder, "one.csv", "time," + heading + "\n2025-01-01T12:00,1\n2025-01-01T12:30,2\n");

        assertThat(CommandRun.of("check", fault("no-device-column/circuit.dss"), table)
                        .err())
                .contains("but no device column");
    }

    @Test
    void aDeltaLoadOnAnOpenPhaseIsWarnedOf() {
        Path script = TextFiles.write(
                folder,
                "open.dss",
                "New Circuit.c basekv=11 bus1=s\nNew Line.l bus1=s bus2=b\nNew Load.pump bus1=b kv=11 kw=90 conn=delta model=2\nOpen Line.l 1 2");

        CommandRun run = CommandRun.of("flow", script, "--json");

        // The open phase lies half-way between the other two.
        assertThat(run.json().at("/nodes/4/v_pu").asDouble()).isCloseTo(0.5, within(1e-3));
        assertThat(run.err()).contains("feed back into a phase that has no supply", "pump");
    }

    @Test
    void solarIsSitedOnASinglePhaseBusAndReplaysAsPromised() {
        TextFiles.write(folder, "net.dss", """
                New Circuit.c basekv=11 bus1=s
                New Line.spur phases=1 bus1=s.2 bus2=farm.2 r1=5 x1=2 c1=0
                New Load.farm phases=1 bus1=farm.2 kv=6.35 kw=100 pf=1
                """);
        Path curve = TextFiles.write(folder, "curve.csv", "period,p_pu,pv_pu\n1,1,0\n2,1,0.5\n");
        Path planned = TextFiles.write(folder, "planned.yaml", "network: net.dss\ndevices: planned.csv\n");

        JsonNode plan = CommandRun.of(
                        "plan",
                        folder.resolve("net.dss"),
                        "--curve",
                        curve,
                        "--pv",
                        1,
                        "--objective",
                        "loss",
                        "--write-devices",
                        folder.resolve("planned.csv"),
                        "--json")
                .json();

        // At half sun, twice the load cancels its current, and half of the day's loss with it.
        assertThat(plan.at("/devices/0/size").asDouble()).isCloseTo(0.2, within(2e-3));
        assertThat(folder.resolve("planned.csv")).content().contains(",pv,farm,b,");
        assertThat(CommandRun.of("replay", planned, curve, "--policy", "none", "--json")
                                .json()
                                .at("/policies/none/loss_kwh")
                                .asDouble()
                        / 24)
                .isCloseTo(plan.get("base_loss_kw").asDouble() / 2, within(1e-3));
    }

    @Test
    void limitsInVoltsAreThoseThatAreShown() {
        Path feeder = TextFiles.write(
                folder,
                "feeder.yaml",
                "network: " + fault("voltage-base/net.dss").toAbsolutePath()
                        + "\nvoltage: {min_volts: 216, max_volts: 253}");

        assertThat(CommandRun.of("check", feeder).out()).contains("0.864 to 1.012 pu at most buses");
        assertThat(FeederLoader.load(feeder).feeder().rules().voltage().at("s"))
                .isEqualTo(new VoltageLimits.Band(0.9, 1.1));
    }
}
