package org.feedertwin.format.report;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.ReplayResult;

/** {@code report.html}: one file that holds its data, styles and scripts. */
final class ReportPage {

    private static final String SHARED = "/META-INF/resources/page/";
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("d MMM uuuu HH:mm", Locale.ENGLISH);

    private final ReplayResult result;
    private final Map<Policy, Timeline> timelines;
    private final Duration step;

    ReportPage(ReplayResult result, Map<Policy, Timeline> timelines) {
        this.result = result;
        this.timelines = timelines;
        step = timelines.values().iterator().next().step();
    }

    String html() {
        var tables = new ReportTables(result);
        return Html.fill(Html.resource("/report/report.html").markup(), name -> switch (name) {
                    case "feeder" -> result.feeder().id();
                    case "period" -> period();
                    case "setting" -> setting();
                    case "verdict" -> tables.verdict();
                    case "judged" ->
                        result.stepped()
                                ? "mean over " + result.settings().window().toMinutes() + " minutes"
                                : "interval";
                    case "figures" -> tables.figures();
                    case "policies" -> tables.policyRows();
                    case "customers" -> tables.customers();
                    case "flexible" -> flexible();
                    case "diverged" -> diverged();
                    case "resolution" -> resolution();
                    case "data" -> data();
                    case "styles" ->
                        Html.resource(UPLOT + "dist/uPlot.min.css", SHARED + "theme.css", "/report/report.css");
                    case "scripts" ->
                        Html.of(
                                "/*\n{{}}*/\n{{}}",
                                Html.resource(UPLOT + "LICENSE"),
                                Html.resource(
                                        UPLOT + "dist/uPlot.iife.min.js", SHARED + "charts.js", "/report/report.js"));
                    default -> throw new IllegalStateException("the report has no part named " + name);
                })
                .markup();
    }

    private String period() {
        ZoneId zone = result.feeder().site().timezone();
        return "%s to %s (%s), in intervals of %d minutes"
                .formatted(
                        TIME.format(result.start().atZone(zone)),
                        TIME.format(result.end().atZone(zone)),
                        zone.equals(ZoneOffset.UTC) ? "UTC" : zone.getId(),
                        result.feeder().rules().interval().toMinutes());
    }

    private String setting() {
        Feeder.Rules rules = result.feeder().rules();
        VoltageLimits.Band band = rules.voltage().general();
        return "Limits: " + CsvOutput.number(band.minPu(), 4) + " to " + CsvOutput.number(band.maxPu(), 4) + " pu"
                + (rules.voltage().byBus().isEmpty() ? "" : ", where a bus has none of its own")
                + ". Fairness: " + (rules.fairness() == Feeder.Fairness.EFFICIENT ? "efficient" : "equal-share")
                + ". Plant: " + result.settings().plant().describe() + ".";
    }

    private Html flexible() {
        return Html.join(result.accounts().entrySet().stream().flatMap(entry -> {
            List<String> sentences = FlexibleFigures.sentences(result.feeder(), entry.getValue());
            return sentences.isEmpty()
                    ? Stream.empty()
                    : Stream.of(Html.of(
                            "<p class=\"note\">Under {{}}, {{}}.</p>\n",
                            entry.getKey().label(),
                            String.join("; ", sentences)));
        }));
    }

    private String diverged() {
        return result.accounts().entrySet().stream()
                .filter(entry -> entry.getValue().divergedIntervals() > 0)
                .map(entry -> " Under " + entry.getKey().label() + " the power flow diverged in "
                        + entry.getValue().divergedIntervals()
                        + " intervals, which count as violations and add no voltage or loss.")
                .collect(Collectors.joining());
    }

    private String resolution() {
        long merged = step.dividedBy(result.feeder().rules().interval());
        return merged == 1
                ? ""
                : " Each point stands for " + merged + " intervals: their extreme voltages and mean powers.";
    }

    private Html data() {
        VoltageLimits.Band band = result.feeder().rules().voltage().general();
        ObjectNode data = JsonNodeFactory.instance
                .objectNode()
                .put("zone", result.feeder().site().timezone().getId())
                .put("start", result.start().getEpochSecond())
                .put("stepSeconds", step.toSeconds());
        data.putObject("limits").put("minPu", band.minPu()).put("maxPu", band.maxPu());
        ObjectNode policies = data.putObject("policies");
        timelines.forEach((policy, timeline) -> timeline.writeTo(policies.putObject(policy.label())));
        // No name of the user's is in here, so nothing in it can close the script element.
        return new Html(data.toString());
    }
}
