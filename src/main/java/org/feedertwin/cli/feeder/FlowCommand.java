package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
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
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.format.SetpointsFile;
import org.feedertwin.format.feeder.FeederCheck;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Node;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "flow",
        description = "Solve the AC power flow: every node's voltage, the losses, and the limits that are passed.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin flow ieee33",
            "  feedertwin flow Master.dss --controls off --json",
            "  feedertwin flow feeder.yaml --readings noon.csv --setpoints solve.json"
        })
public final class FlowCommand implements Callable<Integer> {
    /** The same as makes a violation interval in a replay. */
    private static final double VIOLATION_PU = 1e-4;

    @Mixin
    private FeederArgument feeder;

    @Option(
            names = "--setpoints",
            paramLabel = "SOLVE.json",
            description = "What 'solve --json' printed. By default inverters give their available power"
                    + " at no reactive power, and SVCs are idle.")
    private @Nullable Path setpointsFile;

    @Mixin
    private SnapshotOptions snapshotOptions;

    @Mixin
    private Output output;

    private record NodeVoltage(Node node, double pu, double volts, double angleDeg) {}

    @Override
    public Integer call() {
        Snapshot snapshot = snapshotOptions.take(feeder, output);
        FlowResult flow = solve(snapshot);
        if (output.isJson()) {
            output.print(json(snapshot, flow));
        } else if (flow.converged()) {
            print(snapshot, flow);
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
        Setpoints setpoints = setpointsFile == null
                ? null
                : SetpointsFile.read(setpointsFile, snapshot.feeder(), snapshot.conditions(), warnings);
        ControlledFlow.Result result = snapshot.controlled().solve(snapshot.conditions(), setpoints, null);
        if (result.flow().converged() && !result.settled()) {
            warnings.add("Regulators or capacitors keep switching; the result is for their last positions.");
        }
        warnings.addAll(FeederCheck.unsuppliedLoads(result.flow()));
        output.warn(warnings);
        return result.flow();
    }

    private static JsonObject json(Snapshot snapshot, FlowResult flow) {
        boolean solved = flow.converged();
        List<JsonObject> nodes = (solved ? nodes(flow) : List.<NodeVoltage>of())
                .stream()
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
                .put("violations", solved ? FlowFigures.violations(flow.violations(VIOLATION_PU)) : List.of())
                .put("controls", solved ? FlowFigures.controls(flow) : List.of())
                .put("isolated_buses", flow.powerFlow().isolatedBuses())
                .put("nodes", nodes);
    }

    /** The totals come last, where they stay on the screen. */
    private void print(Snapshot snapshot, FlowResult flow) {
        var nodes = new TextTable("bus", "phase", "v_pu", "v_volts", "angle_deg");
        for (NodeVoltage voltage : nodes(flow)) {
            nodes.row(
                    voltage.node().bus(),
                    voltage.node().number(),
                    TextTable.fixed(voltage.pu(), 6),
                    TextTable.fixed(voltage.volts(), 2),
                    TextTable.fixed(voltage.angleDeg(), 3));
        }
        nodes.print(output.out());
        output.out().println();
        var totals = new TextTable().row("Feeder", snapshot.feeder().id());
        totals.row("Readings", Objects.requireNonNullElse(snapshot.time(), "none; the network file's own load"));
        FlowFigures.addRows(totals, flow, flow.violations(VIOLATION_PU));
        totals.print(output.out());
    }

    private static List<NodeVoltage> nodes(FlowResult flow) {
        Map<String, Double> baseVolts = new HashMap<>();
        flow.powerFlow().feeder().network().buses().forEach(bus -> baseVolts.put(bus.name(), bus.baseVolts()));
        List<NodeVoltage> nodes = new ArrayList<>();
        for (Node node : flow.powerFlow().nodes()) {
            Complex volts = flow.volts(node);
            double pu = volts.abs() / Objects.requireNonNull(baseVolts.get(node.bus()));
            nodes.add(new NodeVoltage(node, pu, volts.abs(), Math.toDegrees(volts.radians())));
        }
        return nodes;
    }
}
