package org.feedertwin.service.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MockClock;
import io.micrometer.prometheus.PrometheusConfig;
import io.micrometer.prometheus.PrometheusMeterRegistry;
import io.prometheus.client.CollectorRegistry;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.testing.Outcomes;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@SuppressWarnings("deprecation") // This is the registry that Quarkus gives the service.
class MetricsTest {
    private static final Instant NOON = Instant.parse("2025-06-01T12:00:00Z");

    private final MockClock clock = new MockClock();
    private final PrometheusMeterRegistry registry =
            new PrometheusMeterRegistry(PrometheusConfig.DEFAULT, new CollectorRegistry(), clock);

    private Metrics serving(boolean perDevice) {
        var metrics = new Metrics(registry, perDevice);
        metrics.broker("mqtt", false);
        metrics.serving(Outcomes.view("spur"));
        return metrics;
    }

    /** By name and labels, without the prefix and the feeder. */
    private Map<String, Double> samples() {
        return registry.scrape()
                .lines()
                .filter(line -> !line.startsWith("#"))
                .collect(Collectors.toMap(
                        line -> line.substring(0, line.lastIndexOf(' '))
                                .replaceAll("^feedertwin_|feeder=\"spur\",|\"", "")
                                .replaceAll(",}", "}")
                                .replace("{}", ""),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1))));
    }

    @Test
    void aDecisionIsShownInBaseUnitsAndAddsNoSeries() {
        Metrics metrics = serving(false);
        Set<String> fromTheStart = samples().keySet();

        metrics.decided("spur", Outcomes.at(1, NOON), Duration.ofMillis(200));

        assertThat(samples().keySet()).isEqualTo(fromTheStart).noneMatch(name -> name.contains("device="));
        assertThat(samples())
                .containsEntry("decisions_total{status=optimal}", 1.0)
                .containsEntry("available_energy_joules_total", 5 * 3.6e6)
                .containsEntry("curtailed_energy_joules_total", 2 * 3.6e6)
                .containsEntry("lost_energy_joules_total", 0.2 * 3.6e6)
                .containsEntry("svc_output_vars", -3000.0)
                .containsEntry("voltage_max_pu", 1.09)
                .containsEntry("model_error_ratio", 2e-5)
                .containsEntry("meters_reporting_ratio", 0.5)
                .containsEntry("disobedient_devices", 1.0)
                .containsEntry("solve_duration_seconds_bucket{le=0.025}", 0.0)
                .containsEntry("solve_duration_seconds_bucket{le=0.05}", 1.0)
                .containsEntry("command_latency_seconds_sum", 0.2);
    }

    @Test
    void anOperatorsActKeepsWhatTheLastReadingsShowed() {
        Metrics metrics = serving(false);
        Outcome again = Outcomes.at(2, NOON);

        metrics.decided("spur", Outcomes.at(1, NOON), Duration.ZERO);
        metrics.decided("spur", new Outcome(again.decision(), again.commands(), again.outlook(), null), Duration.ZERO);

        assertThat(samples())
                .containsEntry("meters_reporting_ratio", 0.5)
                .containsEntry("curtailed_energy_joules_total", 2 * 3.6e6);
    }

    @Test
    void everyDisobedientDeviceIsCountedThoughFewAreNamedInAlarms() {
        Outcome outcome = Outcomes.at(1, NOON);
        var review = new Review(
                NOON.minusSeconds(1800),
                30,
                30,
                1,
                0,
                List.of(),
                Collections.nCopies(30, outcome.review().devices().get(0)));

        serving(false)
                .decided(
                        "spur",
                        new Outcome(outcome.decision(), outcome.commands(), outcome.outlook(), review),
                        Duration.ZERO);

        assertThat(samples()).containsEntry("disobedient_devices", 30.0);
    }

    @Test
    void onlyAnAcceptedReadingMakesTelemetryFresh() {
        Metrics metrics = serving(false);
        List<Reading> one = List.of(Reading.Power.of("pv", NOON, 1));

        clock.addSeconds(100);
        metrics.received("spur", new Receipt(one, List.of(), List.of(), List.of()));
        clock.addSeconds(30);
        metrics.received("spur", new Receipt(List.of(), one, one, List.of()));
        metrics.unread("spur", 2);
        metrics.unread("stranger", 5);

        assertThat(samples())
                .containsEntry("telemetry_age_seconds", 30.0)
                .containsEntry("decision_age_seconds", 130.0)
                .containsEntry("readings_total{outcome=late}", 1.0)
                .containsEntry("readings_total{outcome=refused}", 2.0)
                .containsEntry("stray_messages_total", 5.0);
        assertThat(registry.scrape()).doesNotContain("stranger");
    }

    @Test
    void aReleasedFeederLeavesNothingBehindAndCanReturn() {
        Metrics metrics = serving(true);

        metrics.released("spur");
        assertThat(registry.scrape()).doesNotContain("spur");
        metrics.serving(Outcomes.view("spur"));
        metrics.decided("spur", Outcomes.at(1, NOON), Duration.ZERO);

        assertThat(samples())
                .containsEntry("device_limit_watts{device=pv}", 7000.0)
                .containsEntry("device_disobedient{device=pv}", 1.0);
    }

    @Test
    void namesAndHelpPassPrometheussOwnLinter(@TempDir Path folder) throws Exception {
        serving(true).decided("spur", Outcomes.at(1, NOON), Duration.ZERO);
        Path exposition = Files.writeString(folder.resolve("metrics.txt"), registry.scrape());

        assertSucceeds(promtool("check", "metrics").redirectInput(exposition.toFile()));
    }

    @Test
    void everyMetricIsDocumentedAndEveryOneInDashboardsExists() throws IOException {
        serving(true);
        String exposition = registry.scrape();
        String manual = Files.readString(Path.of("docs/monitoring.md"));

        assertThat(matches("# TYPE feedertwin_(\\w+) ", exposition))
                .filteredOn(name -> !name.endsWith("seconds_max"))
                .allSatisfy(name -> assertThat(manual).contains("`" + name + "`"));
        try (Stream<Path> files = Files.walk(Path.of("dashboards"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                assertThat(matches("(?m)^(feedertwin_\\w+)", exposition))
                        .as("%s", file)
                        .containsAll(matches("(feedertwin_\\w+)", Files.readString(file)));
            }
        }
    }

    @Test
    void eachAlertFiresStaysQuietAndHasARemedy() throws Exception {
        Path cases = Path.of("src/test/resources/alerts-test.yaml");
        List<String> alerts = matches("- alert: (\\w+)", Files.readString(Path.of("dashboards/alerts.yaml")));

        assertThat(matches("- name: (\\w+) fires", Files.readString(cases)))
                .isNotEmpty()
                .isEqualTo(alerts);
        assertThat(matches("- name: (\\w+) is quiet", Files.readString(cases))).isEqualTo(alerts);
        assertThat(matches("(?m)^### (Feedertwin\\w+)", Files.readString(Path.of("docs/operations.md"))))
                .isEqualTo(alerts);
        assertSucceeds(promtool("test", "rules", cases.toString()));
    }

    private static List<String> matches(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static ProcessBuilder promtool(String... arguments) {
        var builder = new ProcessBuilder(Prerequisites.program("promtool").toString()).redirectErrorStream(true);
        builder.command().addAll(List.of(arguments));
        return builder;
    }

    private static void assertSucceeds(ProcessBuilder command) throws IOException, InterruptedException {
        Process process = command.start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(said).isZero();
    }
}
