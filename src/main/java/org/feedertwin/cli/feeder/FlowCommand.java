package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.feedertwin.cli.feeder.SnapshotOptions.Snapshot;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.flow.BranchFlow;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.NodeVoltage;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.SetpointsFile;
import org.feedertwin.format.feeder.FeederCheck;
import org.feedertwin.format.report.FlowFiles;
import org.feedertwin.simulation.plant.IntervalResult;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "flow",
        description =
                "Solve the AC power flow: every node's voltage, every branch's flow, the losses, and the limits that are passed.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin flow ieee33",
            "  feedertwin flow Master.dss --controls off --json",
            "  feedertwin flow feeder.yaml --readings noon.csv --setpoints solve.json"
        })
public final class FlowCommand implements Callable<Integer> {
    @Mixin
    private FeederArgument feeder;

    @Option(
            names = "--setpoints",
            paramLabel = "SOLVE.json",
            description = "What 'solve --json' printed. By default inverters give their available power"
                    + " at no reactive power, and SVCs are idle.")
    private @Nullable Path setpointsFile;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Write nodes.csv, branches.csv, violations.csv and flow.html there.")
    private @Nullable Path folder;

    @Mixin
    private SnapshotOptions snapshotOptions;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Snapshot snapshot = snapshotOptions.take(feeder, output);
        FlowResult flow = solve(snapshot);
        if (output.isJson()) {
            output.print(json(snapshot, flow));
        } else if (flow.converged()) {
            print(snapshot, flow);
        }
        if (flow.converged() && folder != null) {
            output.err()
                    .println(FlowFiles.addTo(new OutputFolder(folder), flow, snapshot.caption(), List.of())
                            .write());
        }
        if (!flow.converged()) {
            output.err()
                    .println("error: the power flow diverged, so there is no result. The load or generation may be more"
                            + " than the network can carry; 'feedertwin check' looks for wrong units.");
        }
        return flow.converged() ? ExitStatus.DONE : ExitStatus.NO_SOLUTION;
    }

    private FlowResult solve(Snapshot snapshot) {
        List<String> warnings = new ArrayList<>();
        SetpointsFile.Solution given = setpointsFile == null
                ? null
                : SetpointsFile.read(setpointsFile, snapshot.feeder(), snapshot.conditions(), warnings);
        ControlledFlow.Result result = given == null
                ? snapshot.controlled().leftAlone(snapshot.conditions())
                : snapshot.controlled().holding(given.positions()).solve(snapshot.conditions(), given.setpoints());
        if (result.flow().converged() && !result.settled()) {
            warnings.add("Regulators or capacitors keep switching; the result is for their last positions.");
        }
        warnings.addAll(FeederCheck.unsuppliedLoads(result.flow()));
        output.warn(warnings);
        return result.flow();
    }

    private static JsonObject json(Snapshot snapshot, FlowResult flow) {
        boolean solved = flow.converged();
        List<NodeVoltage> voltages = solved ? NodeVoltage.all(flow) : List.of();
        Map<String, Double> unbalance = NodeVoltage.unbalance(voltages);
        List<JsonObject> nodes = voltages.stream()
                .map(voltage -> new JsonObject()
                        .put("bus", voltage.node().bus())
                        .put("phase", voltage.node().number())
                        .put("v_pu", voltage.pu())
                        .put("v_volts", voltage.volts())
                        .put("angle_deg", voltage.angleDeg()))
                .toList();
        return new JsonObject()
                .put("feeder", snapshot.feeder().id())
                .put("time", snapshot.time())
                .put("converged", solved)
                .put("loss_kw", solved ? flow.lossKw() : Double.NaN)
                .put("source_kw", solved ? flow.sourceKw() : Double.NaN)
                .put("source_kvar", solved ? flow.sourceKvar() : Double.NaN)
                .put("v_min_pu", solved ? flow.vMinPu() : Double.NaN)
                .put("v_max_pu", solved ? flow.vMaxPu() : Double.NaN)
                .put(
                        "violations",
                        solved
                                ? FlowFigures.violations(flow.violations(IntervalResult.VOLTAGE_TOLERANCE_PU))
                                : List.of())
                .put("controls", solved ? FlowFigures.controls(flow) : List.of())
                .put("isolated_buses", flow.powerFlow().isolatedBuses())
                .put(
                        "unbalance_max_pct",
                        100
                                * unbalance.values().stream()
                                        .mapToDouble(Double::doubleValue)
                                        .max()
                                        .orElse(Double.NaN))
                .put(
                        "unbalance",
                        unbalance.entrySet().stream()
                                .map(bus -> new JsonObject()
                                        .put("bus", bus.getKey())
                                        .put("unbalance_pct", 100 * bus.getValue()))
                                .toList())
                .put(
                        "branches",
                        solved
                                ? BranchFlow.all(flow).stream()
                                        .map(FlowCommand::json)
                                        .toList()
                                : List.of())
                .put("nodes", nodes);
    }

    private static JsonObject json(BranchFlow branch) {
        return new JsonObject()
                .put("element", branch.element().qualifiedName())
                .put("loss_kw", branch.lossKw())
                .put("loading_pct", 100 * branch.loading())
                .put(
                        "terminals",
                        branch.ends().stream()
                                .map(end -> new JsonObject()
                                        .put("bus", end.bus())
                                        .put("p_kw", end.kva().re())
                                        .put("q_kvar", end.kva().im())
                                        .put("phases", List.copyOf(end.amps().keySet()))
                                        .put("i_amps", List.copyOf(end.amps().values())))
                                .toList());
    }

    private void print(Snapshot snapshot, FlowResult flow) {
        List<NodeVoltage> voltages = NodeVoltage.all(flow);
        var totals = new TextTable().row("Feeder", snapshot.feeder().id());
        totals.row("Readings", Objects.requireNonNullElse(snapshot.time(), "none; the network file's own load"));
        NodeVoltage.unbalance(voltages).entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .ifPresent(worst -> totals.row(
                        "Highest unbalance", TextTable.fixed(100 * worst.getValue(), 2) + " % at " + worst.getKey()));
        FlowFigures.addRows(totals, flow, flow.violations(IntervalResult.VOLTAGE_TOLERANCE_PU));
        totals.print(output.out());
        var branches = new TextTable("branch", "amps", "p_kw", "q_kvar", "loss_kw", "loading_pct");
        BranchFlow.all(flow).stream()
                .sorted(BranchFlow.HEAVIEST_FIRST)
                .forEach(branch -> branches.row(
                        branch.element().qualifiedName(),
                        TextTable.fixed(branch.highestAmps(), 2),
                        TextTable.fixed(branch.ends().get(0).kva().re(), 3),
                        TextTable.fixed(branch.ends().get(0).kva().im(), 3),
                        TextTable.fixed(branch.lossKw(), 4),
                        Double.isNaN(branch.loading()) ? "" : TextTable.fixed(100 * branch.loading(), 1)));
        var nodes = new TextTable("bus", "phase", "v_pu", "v_volts", "angle_deg");
        voltages.forEach(voltage -> nodes.row(
                voltage.node().bus(),
                voltage.node().number(),
                TextTable.fixed(voltage.pu(), 6),
                TextTable.fixed(voltage.volts(), 2),
                TextTable.fixed(voltage.angleDeg(), 3)));
        for (TextTable table : List.of(branches, nodes)) {
            output.out().println();
            table.print(output.out());
        }
    }
}
