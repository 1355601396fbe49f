package org.feedertwin.cli.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Setpoints;
import org.feedertwin.study.Grids;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanCommandTest {
    private static final Path BRANCHES = Grids.FOLDER.resolve("branches.csv");
    private static final Path CURVE = Grids.FOLDER.resolve("curve.csv");

    @TempDir
    Path folder;

    private static CommandRun plan(String options, Object... more) {
        return CommandRun.of(
                Stream.of(Stream.of("plan", BRANCHES, "--base-kv", 11), Stream.of(options.split(" ")), Stream.of(more))
                        .flatMap(words -> words)
                        .toArray());
    }

    @Test
    void printsReadableTables() {
        assertThat(plan("--svc 1 --dg 1 --technology upfc --price 0.5").out())
                .containsPattern("upfc +\\d +\\d\\.\\d{4} +Mvar")
                .containsPattern("dg +\\d +\\d\\.\\d{4} +MW")
                .containsPattern("status +optimal")
                .contains("annual cost", "linear term");
    }

    @Test
    void everyPriceCanBeChanged() {
        JsonNode plan =
                plan("--svc 1 --price 0.2 --days 300 --investment 0,0,1000 --yearly-share 0.5 --max-mvar 0.25 --json")
                        .json();

        assertThat(plan.at("/devices/0/size").asDouble()).isCloseTo(0.25, within(1e-5));
        assertThat(plan.get("annual_cost").asDouble())
                .isCloseTo(0.2 * 24 * 300 * plan.get("loss_kw").asDouble() + 125, within(0.01));
    }

    @Test
    void theWrittenSvcGivesItsSizeAtItsLowestVoltageAndGoesIntoReplay() throws IOException {
        JsonNode plan = plan("--svc 1 --json --curve", CURVE, "--write-devices", folder.resolve("devices.csv"))
                .json();
        Files.copy(BRANCHES, folder.resolve("branches.csv"));
        Path yaml = Files.writeString(
                folder.resolve("feeder.yaml"), "network: branches.csv\nbase_kv: 11\ndevices: devices.csv\n");

        Feeder feeder = FeederLoader.load(yaml).feeder();
        double sizeKvar = 1000 * plan.at("/devices/0/size").asDouble();
        FlowResult peak = new PowerFlow(feeder)
                .solve(Conditions.stated(feeder), new Setpoints(new double[1], new double[] {sizeKvar}));
        assertThat(feeder.devices().get(0).kvar() * Math.pow(peak.deviceVoltagePu(0), 2))
                .isCloseTo(sizeKvar, within(1e-3));

        JsonNode policies = CommandRun.of("replay", yaml, CURVE, "--policy", "none", "--policy", "hindsight", "--json")
                .json()
                .get("policies");
        assertThat(policies.at("/none/loss_kwh").asDouble() / 24)
                .isCloseTo(plan.get("base_loss_kw").asDouble(), within(1e-3));
        assertThat(policies.at("/hindsight/loss_kwh").asDouble() / 24)
                .isBetween(0.0, plan.get("loss_kw").asDouble());
    }

    /** Four wires, no ground, and a network file with a PVSystem of its own. */
    @ParameterizedTest
    @CsvSource({
        "aus-4wire-v/Master.dss, 3103520",
        "ieee37/ieee37.dss, 709",
        "pmd-case3-balanced-pv/case3_balanced_pv.dss, primary"
    })
    void theWrittenSvcGivesThePlannedLossOnAnUnbalancedFeeder(String circuit, String bus) throws IOException {
        Path network = Prerequisites.shared("opendss/" + circuit).toAbsolutePath();
        JsonNode plan = CommandRun.of(
                        "plan",
                        network,
                        "--svc",
                        1,
                        "--buses",
                        bus,
                        "--objective",
                        "loss",
                        "--ignore-ratings",
                        "--write-devices",
                        folder.resolve("devices.csv"),
                        "--json")
                .json();
        Path yaml =
                Files.writeString(folder.resolve("feeder.yaml"), "network: '" + network + "'\ndevices: devices.csv\n");

        Feeder feeder = FeederLoader.load(yaml).feeder();
        int count = feeder.devices().size();
        double[] pKw = new double[count];
        double[] qKvar = new double[count];
        for (int own = 0; own < count - 1; own++) {
            Generator stated = Objects.requireNonNull(feeder.devices().get(own).stated());
            pKw[own] = stated.kw();
            qKvar[own] = stated.kvar();
        }
        qKvar[count - 1] = (plan.at("/devices/0/absorbs").asBoolean() ? -1000 : 1000)
                * plan.at("/devices/0/size").asDouble();
        FlowResult flow = new ControlledFlow(new PowerFlow(feeder))
                .solve(Conditions.stated(feeder), new Setpoints(pKw, qKvar))
                .flow();
        assertThat(flow.lossKw())
                .isCloseTo(plan.get("loss_kw").asDouble(), withinPercentage(0.001))
                .isLessThan(plan.get("base_loss_kw").asDouble());
    }

    @Test
    void anInputIsNeverOverwritten() throws IOException {
        Path curve = Files.copy(CURVE, folder.resolve("curve.csv"));

        CommandRun run = plan("--svc 1 --curve", curve, "--write-devices", curve);

        assertThat(run.status()).isEqualTo(2);
        assertThat(curve).hasSameBinaryContentAs(CURVE);
    }

    @Test
    void anImpossibleLimitStillPrintsTheNearestPlan() {
        CommandRun run = plan("--svc 1 --max-mvar 0.1 --v-min 0.99 --json");

        assertThat(run.status()).isEqualTo(3);
        assertThat(run.json().get("status").asText()).isEqualTo("limits-violated");
        assertThat(run.json().get("devices")).hasSize(1);
        assertThat(run.err()).contains("error: no plan was found that keeps the limits", "undervoltage at");
    }

    @Test
    void aBusWithoutSupplyIsNamed() throws IOException {
        String text = Files.readString(Grids.SIX_BUS).replace("\t6\t1\t15", "\t6\t4\t15");
        Path file = Files.writeString(folder.resolve("five.m"), text);

        assertThat(CommandRun.of("plan", file, "--svc", 1).err()).contains("left out: 6.");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--svc -1|--svc must be from 0 to 50",
                "--price NaN|--price must be a number above 0",
                "--investment 1,2|takes three numbers",
                "--investment 0,-1000,1|a larger compensator costs less",
                "--buses 1|is not an energised bus beyond the source",
                "--v-min 1.2|leave no voltage between 1.2 and 1.1",
                "--v-max 230|in per unit",
                "--operation fix|not fixed or variable",
                "--unit kwh|need a file of readings"
            })
    void badOptionsAreNamed(String options, String message) {
        CommandRun run = plan(options);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }
}
