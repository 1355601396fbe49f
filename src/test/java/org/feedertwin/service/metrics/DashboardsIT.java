package org.feedertwin.service.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The demo under a real Prometheus, which is asked every query of every dashboard. */
class DashboardsIT {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

    private final String address = "127.0.0.1:" + Ports.free();

    @Test
    void everyPanelHasDataAndEveryRuleEvaluates(@TempDir Path folder) throws Exception {
        Path program = Prerequisites.program("prometheus");
        try (JarProcess demo = JarProcess.start(folder, "demo", "--http-port", 0, "--speed", 3600)) {
            String target = URI.create(demo.awaitReady().url()).getAuthority();
            Path config = Files.writeString(folder.resolve("prometheus.yaml"), """
                    global: {scrape_interval: 500ms, evaluation_interval: 500ms}
                    rule_files: ['%s']
                    scrape_configs:
                      - {job_name: feedertwin, metrics_path: /q/metrics, static_configs: [{targets: ['%s']}]}
                    """.formatted(
                            Path.of("dashboards/alerts.yaml").toAbsolutePath(), target));
            Process prometheus = new ProcessBuilder(
                            program.toString(),
                            "--config.file=" + config,
                            "--storage.tsdb.path=" + folder.resolve("tsdb"),
                            "--web.listen-address=" + address)
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("prometheus.log").toFile())
                    .start();
            try {
                for (String name : List.of("fleet", "feeder", "health")) {
                    checkDashboard(JSON.readTree(
                            Path.of("dashboards/grafana", name + ".json").toFile()));
                }
                eventually()
                        .untilAsserted(() -> assertThat(get("rules").findValuesAsText("health"))
                                .isNotEmpty()
                                .containsOnly("ok"));
            } finally {
                prometheus.destroyForcibly().waitFor();
            }
        }
    }

    private void checkDashboard(JsonNode dashboard) {
        assertThat(dashboard.get("panels")).isNotEmpty();
        for (JsonNode panel : dashboard.get("panels")) {
            String title =
                    dashboard.get("title").asText() + ", " + panel.get("title").asText();
            assertThat(panel.path("description").asText()).as(title).isNotBlank();
            assertThat(panel.at("/fieldConfig/defaults/unit").asText())
                    .as(title)
                    .isNotBlank();
            assertThat(panel.findValuesAsText("uid")).as(title).containsOnly("${datasource}");
            for (String expression : panel.get("targets").findValuesAsText("expr")) {
                String query = expression
                        .replace("$feeder", "suburb")
                        .replace("$instance", ".*")
                        .replace("$window", "1h")
                        .replace("$__range", "24h");
                eventually().ignoreExceptionsInstanceOf(IOException.class).untilAsserted(() -> {
                    JsonNode answer = get("query?query=" + URLEncoder.encode(query, StandardCharsets.UTF_8));
                    assertThat(answer.at("/data/result"))
                            .as("%s: %s gave %s", title, query, answer)
                            .isNotEmpty()
                            .allMatch(series -> series.at("/value/1").asText().matches("[-\\d.e+]+"));
                });
            }
        }
    }

    private JsonNode get(String path) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://" + address + "/api/v1/" + path))
                .build();
        return JSON.readTree(
                HTTP.send(request, HttpResponse.BodyHandlers.ofString()).body());
    }
}
