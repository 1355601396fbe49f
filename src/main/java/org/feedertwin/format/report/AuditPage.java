package org.feedertwin.format.report;

import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.recording.Times;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.audit.Audit;
import org.feedertwin.twin.audit.Finding;

/** {@code audit.html}: each finding with its evidence. It has no script, so it prints and mails as it is. */
public final class AuditPage {
    private static final int WIDTH = 1000;
    private static final int HEIGHT = 150;
    private static final int LEFT = 56;
    private static final int EDGE = 18;

    private AuditPage() {}

    public static String html(Feeder feeder, Audit audit) {
        return Html.fill(Html.resource("/report/audit.html").markup(), name -> switch (name) {
                    case "feeder" -> feeder.id();
                    case "summary" ->
                        "Over " + audit.starts().size() + " intervals, measured voltages differ from the model's by "
                                + ReportTables.number(audit.voltageErrorPu(), 4) + " pu (rms). "
                                + (audit.findings().isEmpty()
                                        ? "Nothing contradicts the records."
                                        : "Findings: " + audit.findings().size() + ".");
                    case "unsettled" ->
                        Html.join(
                                audit.unsettled().stream().map(text -> Html.of("<p class=\"muted\">{{}}</p>\n", text)));
                    case "findings" ->
                        Html.join(audit.findings().stream()
                                .map(finding -> card(
                                        finding, audit.starts(), feeder.site().timezone())));
                    case "styles" -> Html.resource("/META-INF/resources/page/theme.css", "/report/report.css");
                    default -> throw new IllegalStateException("the page has no part named " + name);
                })
                .markup();
    }

    private static Html card(Finding finding, List<Instant> starts, ZoneId zone) {
        Finding.Evidence evidence = finding.evidence();
        return Html.of(
                "<section class=\"card\"><h2>{{}}: {{}}</h2>\n<p>Recorded: {{}}. Found: <b>{{}}</b>. Confidence {{}}.</p><p>{{}}</p>\n{{}}</section>\n",
                finding.element(),
                Names.word(finding.kind()).replace('-', ' '),
                finding.recorded(),
                finding.found(),
                ReportTables.number(finding.confidence(), 3),
                finding.note(),
                evidence == null ? "" : chart(evidence, starts, zone));
    }

    private static Html chart(Finding.Evidence evidence, List<Instant> starts, ZoneId zone) {
        double mostPu = Stream.of(evidence.beforePu(), evidence.afterPu())
                .flatMapToDouble(DoubleStream::of)
                .filter(Double::isFinite)
                .map(Math::abs)
                .reduce(1e-3, Math::max);
        return Html.of(
                """
                <p class="muted">The voltage at {{}} less the model's, in pu: <span class="before">as recorded (dashed)</span>, and <span class="after">as found</span>.</p>
                <svg viewBox="0 0 1000 150" role="img" aria-label="The evidence"><path class="zero" d="M56 66H1000"/>
                <text x="0" y="12">+{{}}</text><text x="0" y="70">0</text><text x="0" y="130">-{{}}</text><text x="56" y="148">{{}}</text><text x="1000" y="148" text-anchor="end">{{}}</text>
                <path class="before" d="{{}}"/><path class="after" d="{{}}"/></svg>
                """,
                evidence.meter(),
                ReportTables.number(mostPu, 3),
                ReportTables.number(mostPu, 3),
                Times.format(starts.get(0), zone),
                Times.format(starts.get(starts.size() - 1), zone),
                path(evidence.beforePu(), mostPu),
                path(evidence.afterPu(), mostPu));
    }

    private static String path(double[] pu, double mostPu) {
        double middle = (HEIGHT - EDGE) / 2.0;
        return IntStream.range(0, pu.length)
                .filter(t -> Double.isFinite(pu[t]))
                .mapToObj(t -> String.format(
                        Locale.ROOT,
                        "%s%.1f %.1f",
                        t > 0 && Double.isFinite(pu[t - 1]) ? "L" : "M",
                        LEFT + (double) (WIDTH - LEFT) * t / pu.length,
                        middle - (middle - 4) * pu[t] / mostPu))
                .collect(Collectors.joining());
    }
}
