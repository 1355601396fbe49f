package org.feedertwin.cli.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.feedertwin.cli.option.Choices;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.matpower.ControlsReader;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.reactive.ReactiveControl;
import org.feedertwin.study.reactive.ReactiveDispatch;
import org.feedertwin.study.reactive.ReactiveObjective;
import org.feedertwin.study.reactive.ReactivePoint;
import org.feedertwin.study.reactive.SearchRuns;
import org.feedertwin.study.reactive.search.Swarm;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "orpd",
        description = "Reactive power dispatch: set generator voltages, taps and shunts, within the limits.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin orpd case57.m",
            "  feedertwin orpd orpd30.m --controls controls.csv --objective l-index --json",
            "  feedertwin orpd orpd30.m --controls controls.csv --method abc-ssa --runs 30"
        })
public final class OrpdCommand implements Callable<Integer> {
    private enum Method {
        SOCP(null),
        ABC_SSA(Swarm.Kind.HYBRID),
        ABC(Swarm.Kind.BEES),
        SSA(Swarm.Kind.SALPS);

        private final Swarm.@Nullable Kind search;

        Method(Swarm.@Nullable Kind search) {
            this.search = search;
        }
    }

    /** @param point null if the power flow diverged */
    private record Answer(
            List<ReactiveControl> controls,
            String method,
            @Nullable ReactivePoint point,
            @Nullable SearchRuns runs) {}

    @Mixin
    private CaseArgument matpowerCase;

    @Option(
            names = "--controls",
            paramLabel = "FILE",
            description = "A table of type,at,min,max and optionally step. By default, every generator's voltage"
                    + " and every transformer's tap.")
    private @Nullable Path controlsFile;

    @Option(
            names = "--objective",
            paramLabel = "loss|deviation|l-index",
            description = "What to minimise. The default is loss.")
    private String objectiveWord = "loss";

    @Option(
            names = "--method",
            paramLabel = "socp|abc-ssa|abc|ssa",
            description = "Sequential SOCP (the default), or a bee colony, a salp swarm or their hybrid.")
    private @Nullable String methodWord;

    @Option(
            names = "--evaluate",
            paramLabel = "COLUMN",
            description = "Do not optimise: run the power flow at the settings in this column of the controls file.")
    private @Nullable String settingsColumn;

    @Mixin
    private SearchOptions search;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        ReactiveObjective objective = Choices.of("--objective", objectiveWord, ReactiveObjective.class);
        Answer answer = answer(objective);
        ReactivePoint point = answer.point;
        if (output.isJson()) {
            output.print(json(objective, answer));
        } else if (point != null) {
            print(objective, answer, point);
        }
        if (point != null && point.isFeasible()) {
            return ExitStatus.DONE;
        }
        String opening = settingsColumn == null
                ? "no settings were found that keep the limits. At the nearest, "
                : "these settings break limits: ";
        output.err()
                .println("error: "
                        + (point == null
                                ? "the power flow diverged, so there is no result"
                                : opening + GridFigures.describe(point.brokenLimits()))
                        + ".");
        return ExitStatus.NO_SOLUTION;
    }

    private Answer answer(ReactiveObjective objective) {
        Method method = methodWord == null ? Method.SOCP : Choices.of("--method", methodWord, Method.class);
        if (settingsColumn != null && (controlsFile == null || methodWord != null)) {
            throw new InputException("--evaluate needs --controls, and takes no --method");
        }
        if (method.search == null && search.shapeASearch()) {
            throw new InputException(
                    "--runs, --population, --iterations and --flows need --method abc-ssa, abc or ssa");
        }
        Grid grid = matpowerCase.load(false, output);
        ControlsReader.Controls read = controlsFile == null
                ? new ControlsReader.Controls(ReactiveControl.allOf(grid), List.of(), List.of())
                : ControlsReader.read(controlsFile, grid, settingsColumn);
        output.warn(read.notes());
        ReactiveDispatch dispatch = new ReactiveDispatch(grid, read.controls(), objective);
        if (settingsColumn != null) {
            return new Answer(
                    read.controls(),
                    "evaluate",
                    dispatch.evaluate(read.settings()).orElse(null),
                    null);
        }
        SearchRuns runs = method.search == null ? null : search.run(dispatch, method.search, output);
        Optional<ReactivePoint> point = runs == null ? dispatch.optimise() : runs.best();
        return new Answer(read.controls(), Names.word(method), point.orElse(null), runs);
    }

    private JsonObject json(ReactiveObjective objective, Answer answer) {
        ReactivePoint point = answer.point;
        List<JsonObject> controls = new ArrayList<>();
        for (ReactiveControl control : answer.controls) {
            controls.add(new JsonObject()
                    .put("type", control.type())
                    .put("at", control.at())
                    .put("value", point == null ? null : point.values().get(controls.size())));
        }
        JsonObject json = new JsonObject()
                .put("case", matpowerCase.name())
                .put("minimised", objective)
                .put("method", answer.method)
                .put("objective", point == null ? null : point.objective())
                .put("feasible", point != null && point.isFeasible())
                .put("loss_mw", point == null ? null : point.lossMw())
                .put("deviation_pu", point == null ? null : point.deviationPu())
                .put("l_index", point == null ? null : point.lIndex())
                .put("runs", answer.runs == null ? null : json(answer.runs))
                .put("controls", controls);
        return GridFigures.addTo(
                json, point == null ? null : point.solved(), point == null ? List.of() : point.brokenLimits());
    }

    private static JsonObject json(SearchRuns runs) {
        SearchRuns.Spread spread = runs.spread();
        List<JsonObject> each = new ArrayList<>();
        for (SearchRuns.Run run : runs.runs()) {
            ReactivePoint point = run.point();
            each.add(new JsonObject()
                    .put("seed", run.seed())
                    .put("power_flows", run.powerFlows())
                    .put("objective", point == null ? null : point.objective())
                    .put("feasible", point != null && point.isFeasible()));
        }
        return new JsonObject()
                .put("count", each.size())
                .put("feasible_count", spread.count())
                .put("best", spread.best())
                .put("mean", spread.mean())
                .put("worst", spread.worst())
                .put("standard_deviation", spread.standardDeviation())
                .put("each", each);
    }

    /** The totals come last, where they stay on the screen. */
    private void print(ReactiveObjective objective, Answer answer, ReactivePoint point) {
        var settings = new TextTable("type", "at", "value", "min", "max", "unit");
        for (int k = 0; k < answer.controls.size(); k++) {
            ReactiveControl control = answer.controls.get(k);
            settings.row(
                    Names.word(control.type()),
                    control.at(),
                    TextTable.fixed(point.values().get(k), 5),
                    TextTable.fixed(control.range().min(), 3),
                    TextTable.fixed(control.range().max(), 3),
                    control.type() == ReactiveControl.Type.SHUNT ? "Mvar" : "pu");
        }
        settings.print(output.out());
        output.out().println();
        var totals = new TextTable()
                .row("Case", matpowerCase.name())
                .row("Method", answer.method)
                .row("Objective", Names.word(objective) + ", " + TextTable.fixed(point.objective(), 6))
                .row("Deviation", TextTable.fixed(point.deviationPu(), 4) + " pu")
                .row("L-index", TextTable.fixed(point.lIndex(), 4));
        GridFigures.addRows(totals, point.solved(), point.brokenLimits());
        if (answer.runs != null) {
            addRows(totals, answer.runs);
        }
        totals.print(output.out());
    }

    private static void addRows(TextTable totals, SearchRuns runs) {
        SearchRuns.Spread spread = runs.spread();
        long flows = runs.runs().stream().mapToLong(SearchRuns.Run::powerFlows).sum()
                / runs.runs().size();
        totals.row(
                "Runs",
                spread.count() + " of " + runs.runs().size() + " within limits, " + flows
                        + " power flows each on average");
        if (spread.count() > 1) {
            totals.row(
                    "Over those",
                    "best " + TextTable.fixed(spread.best(), 6) + ", mean " + TextTable.fixed(spread.mean(), 6)
                            + ", worst " + TextTable.fixed(spread.worst(), 6) + ", standard deviation "
                            + TextTable.fixed(spread.standardDeviation(), 6));
        }
    }
}
