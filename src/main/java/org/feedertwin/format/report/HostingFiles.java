package org.feedertwin.format.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.simulation.HostingCapacity;
import org.feedertwin.simulation.HostingStudy;
import org.feedertwin.simulation.Policy;

/** A hosting study as a table of every size that was replayed, and as a page with a plot. */
public final class HostingFiles {
    private static final double LEFT = 130;
    private static final double WIDTH = 740;
    private static final int ROW = 44;

    private HostingFiles() {}

    public static OutputFolder addTo(OutputFolder files, String caption, HostingStudy study) {
        List<List<String>> rows = new ArrayList<>();
        study.capacities().forEach((policy, placements) -> {
            for (int k = 0; k < placements.size(); k++) {
                for (HostingCapacity.Trial trial : placements.get(k).trials()) {
                    rows.add(List.of(
                            policy.label(),
                            String.valueOf(k + 1),
                            CsvOutput.number(trial.pvKva(), 3),
                            CsvOutput.number(trial.curtailedPct(), 3),
                            CsvOutput.text(Objects.requireNonNullElse(trial.fault(), ""))));
                }
            }
        });
        return files.table(
                        "hosting.csv",
                        List.of("policy", "placement", "pv_kva", "curtailed_pct", "fails_by"),
                        rows.stream())
                .text("hosting.html", page(caption, study));
    }

    private static String page(String caption, HostingStudy study) {
        List<Policy> policies = List.copyOf(study.capacities().keySet());
        double mostKva = study.capacities().values().stream()
                .flatMap(List::stream)
                .mapToDouble(HostingCapacity::pvKva)
                .reduce(Double.MIN_NORMAL, Math::max);
        return Html.fill(Html.resource("/report/hosting.html").markup(), name -> switch (name) {
                    case "caption" -> caption;
                    case "height" -> ROW * policies.size();
                    case "bars" ->
                        Html.join(policies.stream()
                                .map(policy -> bar(study, policy, ROW * policies.indexOf(policy), WIDTH / mostKva)));
                    case "rows" ->
                        Html.join(policies.stream()
                                .map(policy -> Html.of(
                                        "<tr><th>{{}}</th><td>{{}}</td><td>{{}} %</td><td>{{}}</td></tr>\n",
                                        policy.label(),
                                        ReportTables.number(study.median(policy).pvKva(), 1),
                                        ReportTables.number(study.median(policy).curtailedPct(), 1),
                                        study.median(policy).limitedBy())));
                    case "styles" -> Html.resource("/META-INF/resources/page/theme.css", "/report/report.css");
                    default -> throw new IllegalStateException("the page has no part named " + name);
                })
                .markup();
    }

    private static Html bar(HostingStudy study, Policy policy, int top, double perKva) {
        double kva = study.median(policy).pvKva();
        return Html.of(
                "<text x=\"0\" y=\"{{}}\">{{}}</text><rect x=\"{{}}\" y=\"{{}}\" width=\"{{}}\" height=\"26\"/>{{}}<text x=\"1000\" y=\"{{}}\" text-anchor=\"end\">{{}} kVA</text>\n",
                top + 27,
                policy.label(),
                LEFT,
                top + 9,
                Math.round(perKva * kva),
                Html.join(Objects.requireNonNull(study.capacities().get(policy)).stream()
                        .map(each -> Html.of(
                                "<circle cx=\"{{}}\" cy=\"{{}}\" r=\"4\"/>",
                                Math.round(LEFT + perKva * each.pvKva()),
                                top + 22))),
                top + 27,
                ReportTables.number(kva, 0));
    }
}
