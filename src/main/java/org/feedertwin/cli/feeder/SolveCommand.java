package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.feedertwin.cli.feeder.SnapshotOptions.Snapshot;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.dispatch.Dispatch;
import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.dispatch.ThreePass;
import org.feedertwin.flow.Violation;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.feeder.FeederCheck;
import org.feedertwin.format.opendss.ScriptWriter;
import org.feedertwin.format.report.FlowFiles;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Device;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "solve",
        description =
                "Find the setpoints that keep one known instant within limits, at the least loss plus curtailment.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin solve suburb --at 2025-11-03T12:00",
            "  feedertwin solve feeder.yaml --readings noon.csv --json > solve.json"
        })
public final class SolveCommand implements Callable<Integer> {
    private static final List<String> METHODS = List.of("socp", "three-pass");

    @Mixin
    private FeederArgument feeder;

    @Option(
            names = "--method",
            paramLabel = "socp|three-pass",
            description = "Sequential SOCP (the default), or the published three-pass scheme for comparison.")
    private String method = "socp";

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description =
                    "Write the setpoints there as a table and an OpenDSS script, and their power flow as tables and a page.")
    private @Nullable Path folder;

    @Mixin
    private SnapshotOptions snapshotOptions;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        if (!METHODS.contains(Names.normal(method))) {
            throw new InputException("--method is " + Names.quote(method) + ", not " + String.join(" or ", METHODS));
        }
        Snapshot snapshot = snapshotOptions.take(feeder, output);
        if (snapshot.feeder().devices().isEmpty()) {
            output.warn(List.of("The feeder has no devices to control; list them under 'devices' in feeder.yaml."));
        } else if (snapshot.start() == null) {
            output.warn(List.of("No --readings: loads and sun are as the network file states them."));
        }
        long startNanos = System.nanoTime();
        Dispatch dispatch = dispatch(snapshot);
        double solveMs = (double) (System.nanoTime() - startNanos) / 1e6;
        output.warn(FeederCheck.unsuppliedLoads(dispatch.flow()));
        if (output.isJson()) {
            output.print(json(snapshot, dispatch, solveMs));
        } else if (dispatch.status() != Dispatch.Status.DIVERGED) {
            print(snapshot, dispatch, solveMs);
        }
        if (folder != null && dispatch.status() != Dispatch.Status.DIVERGED) {
            write(folder, snapshot, dispatch);
        }
        return verdict(dispatch);
    }

    private void write(Path to, Snapshot snapshot, Dispatch dispatch) {
        List<Optional<String>> causes = dispatch.causes();
        OutputFolder files = new OutputFolder(to)
                .table(
                        "setpoints.csv",
                        List.of("device", "available_kw", "p_kw", "q_kvar", "reason"),
                        IntStream.range(0, causes.size())
                                .mapToObj(k -> List.of(
                                        CsvOutput.text(snapshot.feeder()
                                                .devices()
                                                .get(k)
                                                .id()),
                                        CsvOutput.number(snapshot.conditions().availableKw(k), 6),
                                        CsvOutput.number(dispatch.setpoints().pKw(k), 6),
                                        CsvOutput.number(dispatch.setpoints().qKvar(k), 6),
                                        causes.get(k).orElse(""))));
        if (!snapshot.isOpenDss()) {
            output.warn(List.of("setpoints.dss is not written, since the network is not OpenDSS's."));
        } else {
            files.text("setpoints.dss", ScriptWriter.setpoints(dispatch.flow(), snapshot.conditions()));
        }
        output.err()
                .println(FlowFiles.addTo(
                                files,
                                dispatch.flow(),
                                snapshot.caption() + ", under the setpoints of solve",
                                List.of())
                        .write());
    }

    private Dispatch dispatch(Snapshot snapshot) {
        if (Names.normal(method).equals("socp")) {
            DispatchRequest request = DispatchRequest.builder(snapshot.feeder(), snapshot.conditions())
                    .build();
            return new Dispatcher(snapshot.flow()).solveWithSwitchgear(request, snapshot.controlled());
        }
        ThreePass threePass;
        try {
            threePass = new ThreePass(snapshot.flow());
        } catch (IllegalArgumentException e) {
            throw new InputException("--method three-pass: " + e.getMessage());
        }
        return threePass.solve(snapshot.conditions());
    }

    private int verdict(Dispatch dispatch) {
        List<Violation> violations = dispatch.violations();
        String failure =
                switch (dispatch.status()) {
                    case OPTIMAL, FEASIBLE -> "";
                    case DIVERGED ->
                        "the power flow diverged at every setpoint that was tried, so there is no result."
                                + " The load may be more than the network can carry; 'feedertwin check' looks for wrong units.";
                    case LIMITS_VIOLATED ->
                        "no setpoints were found that keep the limits; these come closest. Still passed: "
                                + Names.list(violations.stream()
                                        .map(Violation::describe)
                                        .toList()) + ".";
                };
        if (!failure.isEmpty()) {
            output.err().println("error: " + TextTable.printable(failure));
        }
        return failure.isEmpty() ? ExitStatus.DONE : ExitStatus.NO_SOLUTION;
    }

    private JsonObject json(Snapshot snapshot, Dispatch dispatch, double solveMs) {
        boolean solved = dispatch.status() != Dispatch.Status.DIVERGED;
        return new JsonObject()
                .put("feeder", snapshot.feeder().id())
                .put("time", snapshot.time())
                .put("method", Names.normal(method))
                .put("status", dispatch.status())
                .put("objective_kw", solved ? dispatch.objectiveKw() : Double.NaN)
                .put("loss_kw", solved ? dispatch.lossKw() : Double.NaN)
                .put("curtailed_kw", solved ? dispatch.curtailedKw() : Double.NaN)
                .put("v_min_pu", solved ? dispatch.flow().vMinPu() : Double.NaN)
                .put("v_max_pu", solved ? dispatch.flow().vMaxPu() : Double.NaN)
                .put("passes", dispatch.passes())
                .put("model_error_pct", solved ? dispatch.modelErrorPct() : Double.NaN)
                .put("solve_ms", solveMs)
                .put("violations", FlowFigures.violations(dispatch.violations()))
                .put("controls", solved ? FlowFigures.controls(dispatch.flow()) : List.of())
                .put(
                        "operations",
                        SwitchingState.of(snapshot.feeder().network())
                                .operationsTo(SwitchingState.of(
                                        dispatch.flow().powerFlow().feeder().network())))
                .put("setpoints", solved ? setpoints(snapshot, dispatch) : List.of());
    }

    private static List<JsonObject> setpoints(Snapshot snapshot, Dispatch dispatch) {
        List<Optional<String>> causes = dispatch.causes();
        return IntStream.range(0, causes.size())
                .mapToObj(k -> new JsonObject()
                        .put("device", snapshot.feeder().devices().get(k).id())
                        .put("p_kw", dispatch.setpoints().pKw(k))
                        .put("q_kvar", dispatch.setpoints().qKvar(k))
                        .put("available_kw", snapshot.conditions().availableKw(k))
                        .put("reason", causes.get(k).orElse(null)))
                .toList();
    }

    private void print(Snapshot snapshot, Dispatch dispatch, double solveMs) {
        List<Optional<String>> causes = dispatch.causes();
        var setpoints = new TextTable("device", "available_kw", "p_kw", "q_kvar", "reason");
        for (int k = 0; k < causes.size(); k++) {
            Device device = snapshot.feeder().devices().get(k);
            setpoints.row(
                    device.id(),
                    device.isPv() ? TextTable.fixed(snapshot.conditions().availableKw(k), 3) : "",
                    device.isPv() || device.draws()
                            ? TextTable.fixed(dispatch.setpoints().pKw(k), 3)
                            : "",
                    TextTable.fixed(dispatch.setpoints().qKvar(k), 3),
                    causes.get(k).orElse(""));
        }
        if (!causes.isEmpty()) {
            setpoints.print(output.out());
            output.out().println();
        }
        var totals = new TextTable()
                .row("Feeder", snapshot.feeder().id())
                .row("Readings", Objects.requireNonNullElse(snapshot.time(), "none; the network file's own load"))
                .row("Status", Names.word(dispatch.status()))
                .row("Objective", TextTable.fixed(dispatch.objectiveKw(), 4) + " kW")
                .row("Curtailed", TextTable.fixed(dispatch.curtailedKw(), 4) + " kW");
        FlowFigures.addRows(totals, dispatch.flow(), dispatch.violations());
        totals.row("Passes", dispatch.passes() + ", in " + TextTable.fixed(solveMs, 0) + " ms")
                .row("Model error", TextTable.fixed(dispatch.modelErrorPct(), 6) + " %")
                .print(output.out());
    }
}
