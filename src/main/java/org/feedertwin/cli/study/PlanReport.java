package org.feedertwin.cli.study;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.format.Names;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.report.FlowFiles;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.study.siting.DeviceKind;
import org.feedertwin.study.siting.Plan;
import org.feedertwin.study.siting.PlanRequest;
import org.feedertwin.study.siting.Planner;
import org.feedertwin.study.siting.Technology;

/** A plan as tables or as JSON. */
record PlanReport(Plan plan, PlanRequest.Objective objective, Technology technology, boolean solar) {
    private static final int MOST_VIOLATIONS = 10;

    JsonObject json() {
        Plan.Year year = plan.planned();
        return new JsonObject()
                .put("status", plan.status())
                .put("base_cost", plan.base().cost())
                .put("annual_cost", year.cost())
                .put("loss_cost", year.lossCost())
                .put("investment", year.investment())
                .put("base_loss_kw", plan.base().lossKw())
                .put("loss_kw", year.lossKw())
                .put("bound", plan.proof().map(Plan.Proof::bound).orElse(null))
                .put("bounded_value", plan.proof().map(Plan.Proof::value).orElse(null))
                .put("gap_pct", plan.proof().map(proof -> 100 * proof.gap()).orElse(null))
                .put("relaxations", plan.proof().map(Plan.Proof::relaxations).orElse(0))
                .put("v_min_pu", year.vMinPu())
                .put("v_max_pu", year.vMaxPu())
                .put("violation_intervals", year.violationIntervals())
                .put("violations", year.violations())
                .put(
                        "devices",
                        plan.devices().stream()
                                .map(device -> new JsonObject()
                                        .put("type", type(device))
                                        .put("bus", device.connection().bus())
                                        .put("size", device.size())
                                        .put("absorbs", device.absorbs()))
                                .toList());
    }

    /** With the planned feeder in the interval of its highest losses. */
    String write(Path folder) {
        OutputFolder files = new OutputFolder(folder)
                .table(
                        "plan.csv",
                        List.of("type", "bus", "size_mw_or_mvar", "absorbs"),
                        plan.devices().stream()
                                .map(device -> List.of(
                                        type(device),
                                        CsvOutput.text(device.connection().bus()),
                                        CsvOutput.number(device.size(), 6),
                                        String.valueOf(device.absorbs()))));
        List<FlowFiles.Mark> marks = plan.devices().stream()
                .map(device -> new FlowFiles.Mark(
                        device.connection().bus(),
                        type(device) + " at " + device.connection().bus() + ": " + TextTable.fixed(device.size(), 3)
                                + " " + unit(device)))
                .toList();
        FlowResult heaviest = plan.heaviest();
        return (heaviest == null
                        ? files
                        : FlowFiles.addTo(
                                files, heaviest, "The planned feeder, in the interval of its highest losses", marks))
                .write();
    }

    void print(PrintWriter out) {
        if (plan.devices().isEmpty()) {
            out.println("No device is placed.");
        } else {
            TextTable devices = new TextTable("type", "bus", "size", "");
            for (Plan.Installation device : plan.devices()) {
                devices.row(type(device), device.connection().bus(), TextTable.fixed(device.size(), 4), unit(device));
            }
            devices.print(out);
        }
        out.println();
        TextTable years = new TextTable("", "today", "planned");
        compare(years, "mean loss, kW", Plan.Year::lossKw, 3);
        compare(years, "cost of losses", Plan.Year::lossCost, 2);
        compare(years, "investment", Plan.Year::investment, 2);
        compare(years, "annual cost", Plan.Year::cost, 2);
        compare(years, "lowest voltage, pu", Plan.Year::vMinPu, 4);
        compare(years, "highest voltage, pu", Plan.Year::vMaxPu, 4);
        compare(years, "intervals outside limits", Plan.Year::violationIntervals, 0);
        years.print(out);
        out.println();
        verdict().print(out);
    }

    private TextTable verdict() {
        TextTable verdict = new TextTable().row("status", Names.word(plan.status()));
        plan.proof().ifPresent(proof -> {
            boolean loss = objective == PlanRequest.Objective.LOSS;
            verdict.row(
                    "bound",
                    TextTable.fixed(proof.bound(), loss ? 3 : 2)
                            + (loss
                                    ? " kW"
                                    : ", where this plan costs " + TextTable.fixed(proof.value(), 2)
                                            + " with the investment's linear term alone"));
            if (Double.isFinite(proof.gap())) {
                verdict.row("gap", TextTable.fixed(100 * proof.gap(), 3) + " %");
            }
            verdict.row("relaxations", proof.relaxations());
        });
        List<String> violations = plan.planned().violations();
        violations.stream().limit(MOST_VIOLATIONS).forEach(violation -> verdict.row("violated", violation));
        if (violations.size() > MOST_VIOLATIONS) {
            verdict.row("violated", "and " + (violations.size() - MOST_VIOLATIONS) + " more, which --json lists");
        }
        return verdict;
    }

    private void compare(TextTable table, String label, ToDoubleFunction<Plan.Year> figure, int decimals) {
        table.row(
                label,
                TextTable.fixed(figure.applyAsDouble(plan.base()), decimals),
                TextTable.fixed(figure.applyAsDouble(plan.planned()), decimals));
    }

    private static String unit(Plan.Installation device) {
        return device.kind() == DeviceKind.GENERATOR ? "MW" : device.absorbs() ? "Mvar, absorbing" : "Mvar";
    }

    private String type(Plan.Installation device) {
        return device.kind() == DeviceKind.GENERATOR ? solar ? "pv" : "dg" : Names.word(technology);
    }

    static String line(Planner.Progress progress) {
        return progress.elapsed().toSeconds() + " s: "
                + (Double.isFinite(progress.best())
                        ? "best " + TextTable.fixed(progress.best(), 2)
                        : "no plan within limits yet")
                + (Double.isFinite(progress.gap()) ? ", gap " + TextTable.fixed(100 * progress.gap(), 3) + " %" : "")
                + (progress.relaxations() > 0 ? ", " + progress.relaxations() + " relaxations" : "");
    }
}
