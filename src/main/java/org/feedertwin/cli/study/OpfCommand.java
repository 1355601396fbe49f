package org.feedertwin.cli.study;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.feedertwin.cli.option.Choices;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.RatedQuantity;
import org.feedertwin.study.opf.OpfResult;
import org.feedertwin.study.opf.OptimalPowerFlow;
import org.feedertwin.study.opf.RelaxationGaps;
import org.feedertwin.study.opf.Tightening;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "opf",
        description = "Balanced optimal power flow: a confirmed AC point, and a bound on how much better any can be.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin opf case118.m",
            "  feedertwin opf case33bw.m --objective loss --json",
            "  feedertwin opf case14.m --load-scale 0.1 --tighten"
        })
public final class OpfCommand implements Callable<Integer> {
    private static final double LARGEST_LOAD_SCALE = 1000;

    /** Added load below this is the solver's rounding. */
    private static final double NOTICEABLE_PU = 1e-6;

    @Mixin
    private CaseArgument matpowerCase;

    @Option(names = "--objective", paramLabel = "cost|loss", description = "What to minimise. The default is cost.")
    private String objectiveWord = "cost";

    @Option(names = "--load-scale", paramLabel = "X", description = "Multiply every bus's load by X.")
    private double loadScale = 1;

    @Option(
            names = "--ratings",
            paramLabel = "power|current",
            description = "What RATE_A limits: apparent power (the default, as in MATPOWER) or current.")
    private String ratingsWord = "power";

    @Option(names = "--tighten", description = "Also find added load at which the branch-flow model is tight.")
    private boolean tighten;

    @Option(names = "--zero-pmin", description = "Let every generator run down to 0 MW.")
    private boolean zeroPmin;

    @Option(names = "--absolute-loads", description = "Turn negative loads into positive ones.")
    private boolean absoluteLoads;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        var objective = Choices.of("--objective", objectiveWord, OptimalPowerFlow.Objective.class);
        RatedQuantity rated = Choices.of("--ratings", ratingsWord, RatedQuantity.class);
        if (!(loadScale >= 0 && loadScale <= LARGEST_LOAD_SCALE)) {
            throw new InputException("--load-scale is " + loadScale + ", not a factor from 0 to 1000");
        }
        Grid grid = matpowerCase
                .load(objective == OptimalPowerFlow.Objective.COST, output)
                .withLoadsScaled(loadScale);
        grid = zeroPmin ? grid.withoutMinimumOutputs() : grid;
        grid = absoluteLoads ? grid.withAbsoluteLoads() : grid;
        OptimalPowerFlow study = new OptimalPowerFlow(grid, objective, rated);
        OpfResult result = study.solve();
        Tightening tight = tighten ? study.tightening().orElse(null) : null;
        if (result.soc() == null && result.isWithinLimits()) {
            output.warn(List.of("The branch-flow model with angles and current ratings has no optimum for this case."));
        }
        if (output.isJson()) {
            output.print(json(objective, result, tight == null ? null : json(grid, tight)));
        } else {
            print(objective, result, grid, tight);
        }
        return verdict(result);
    }

    private int verdict(OpfResult result) {
        if (result.isWithinLimits()) {
            return ExitStatus.DONE;
        }
        OpfResult.Ac ac = result.ac();
        output.err()
                .println("error: "
                        + (result.status() == OpfResult.Status.INFEASIBLE
                                ? "the relaxation proves that no point keeps the limits. "
                                : "no point was found that keeps the limits. ")
                        + (ac == null
                                ? "The power flow diverged at every one that was tried."
                                : "At the nearest, " + GridFigures.describe(ac.brokenLimits()) + "."));
        return ExitStatus.NO_SOLUTION;
    }

    private JsonObject json(OptimalPowerFlow.Objective objective, OpfResult result, @Nullable JsonObject tightening) {
        OpfResult.Soc soc = result.soc();
        OpfResult.Ac ac = result.ac();
        JsonObject json = new JsonObject()
                .put("case", matpowerCase.name())
                .put("minimised", objective)
                .put("status", result.status())
                .put("bound", result.bound())
                .put("soc_objective", soc == null ? null : soc.objective())
                .put("objective", ac == null ? null : ac.objective())
                .put("gap_pct", result.gapPct().orElse(Double.NaN))
                .put("loss_mw", ac == null ? null : ac.point().lossMw())
                .put("max_p_gap_pu", soc == null ? null : soc.gaps().activePu())
                .put("max_q_gap_pu", soc == null ? null : soc.gaps().reactivePu())
                .put("passes", ac == null ? null : ac.passes())
                .put("tightening", tightening);
        return GridFigures.addTo(json, ac == null ? null : ac.point(), ac == null ? List.of() : ac.brokenLimits());
    }

    private static JsonObject json(Grid grid, Tightening tight) {
        Complex total = tight.totalPu().times(grid.baseMva());
        List<JsonObject> loads = new ArrayList<>();
        addedLoads(grid, tight)
                .forEach((bus, mva) -> loads.add(
                        new JsonObject().put("bus", bus).put("p_mw", mva.re()).put("q_mvar", mva.im())));
        return new JsonObject()
                .put("added_mw", total.re())
                .put("added_mvar", total.im())
                .put("max_p_gap_pu", tight.gaps().activePu())
                .put("max_q_gap_pu", tight.gaps().reactivePu())
                .put("loads", loads);
    }

    private static Map<String, Complex> addedLoads(Grid grid, Tightening tight) {
        Map<String, Complex> mvaByBus = new LinkedHashMap<>();
        for (int bus = 0; bus < grid.buses().size(); bus++) {
            Complex added = tight.addedLoadPu().get(bus);
            if (added.abs() > NOTICEABLE_PU) {
                mvaByBus.put(grid.buses().get(bus).name(), added.times(grid.baseMva()));
            }
        }
        return mvaByBus;
    }

    /** The totals come last, where they stay on the screen. */
    private void print(OptimalPowerFlow.Objective objective, OpfResult result, Grid grid, @Nullable Tightening tight) {
        String unit = objective == OptimalPowerFlow.Objective.COST ? " an hour" : " MW";
        var totals = new TextTable().row("Case", matpowerCase.name()).row("Status", Names.word(result.status()));
        OpfResult.Ac ac = result.ac();
        if (ac != null) {
            printUnits(ac.point().grid());
            String how = ac.passes() == 0 ? "from the relaxation, which is exact" : "after " + ac.passes() + " passes";
            totals.row("Objective", TextTable.fixed(ac.objective(), 4) + unit + ", " + how);
        }
        Double bound = result.bound();
        totals.row("Bound", bound == null ? "none" : TextTable.fixed(bound, 4) + unit);
        result.gapPct().ifPresent(gap -> totals.row("Gap", TextTable.fixed(gap, 4) + " %"));
        OpfResult.Soc soc = result.soc();
        if (soc != null) {
            totals.row("Branch-flow model", TextTable.fixed(soc.objective(), 4) + unit + gaps(soc.gaps()));
        }
        if (tight != null) {
            printAddedLoads(addedLoads(grid, tight));
            Complex total = tight.totalPu().times(grid.baseMva());
            totals.row(
                    "Tight with",
                    TextTable.fixed(total.re(), 4) + " MW and " + TextTable.fixed(total.im(), 4) + " Mvar more load"
                            + gaps(tight.gaps()));
        }
        if (ac != null) {
            GridFigures.addRows(totals, ac.point(), ac.brokenLimits());
        }
        totals.print(output.out());
    }

    private static String gaps(RelaxationGaps gaps) {
        return String.format(
                Locale.ROOT, "; largest gaps %.1e pu active, %.1e pu reactive", gaps.activePu(), gaps.reactivePu());
    }

    private void printUnits(Grid solved) {
        var table = new TextTable("unit", "p_mw", "q_mvar", "v_pu");
        for (GridUnit unit : solved.units()) {
            Complex mva = unit.power().times(solved.baseMva());
            table.row(
                    unit.name(),
                    TextTable.fixed(mva.re(), 4),
                    TextTable.fixed(mva.im(), 4),
                    TextTable.fixed(solved.buses().get(unit.bus()).voltagePu(), 4));
        }
        table.print(output.out());
        output.out().println();
    }

    private void printAddedLoads(Map<String, Complex> mvaByBus) {
        if (!mvaByBus.isEmpty()) {
            var table = new TextTable("bus", "added_mw", "added_mvar");
            mvaByBus.forEach((bus, mva) -> table.row(bus, TextTable.fixed(mva.re(), 4), TextTable.fixed(mva.im(), 4)));
            table.print(output.out());
            output.out().println();
        }
    }
}
