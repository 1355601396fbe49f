package org.feedertwin.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.feedertwin.service.kafka.TestBroker;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** No container engine is at hand, so this runs what the Compose file and the Dockerfile say, as plain processes. */
class ComposeIT {
    private static final String TOKEN = "operators-token-of-the-test";

    @TempDir
    Path folder;

    private JsonNode compose;

    @BeforeEach
    void read() throws IOException {
        // Jackson alone does not follow YAML's merge keys.
        compose = new ObjectMapper().valueToTree(new Yaml().<Object>load(Files.readString(Path.of("compose.yaml"))));
    }

    @Test
    void whatItNamesExistsAndItPublishesOnLoopbackAlone() throws IOException {
        for (JsonNode service : compose.get("services")) {
            service.path("ports").forEach(port -> assertThat(port.asText()).startsWith("127.0.0.1:"));
            service.path("volumes")
                    .forEach(volume ->
                            assertThat(Path.of(volume.asText().split(":")[0])).exists());
            service.path("depends_on")
                    .forEach(name -> assertThat(compose.get("services").has(name.asText()))
                            .isTrue());
            service.path("configs")
                    .forEach(used -> assertThat(compose.get("configs")
                                    .has(used.get("source").asText()))
                            .isTrue());
        }
    }

    @Test
    void theDockerfileBuildsAsTheLauncherDoesFromAllThatTheJarHolds() throws IOException {
        String build = Pattern.compile("mvn --batch-mode.* package")
                .matcher(Files.readString(Path.of("feedertwin")))
                .results()
                .findFirst()
                .orElseThrow()
                .group();
        assertThat(Path.of("Dockerfile")).content().contains(build);

        List<String> copied = Files.readAllLines(Path.of("Dockerfile")).stream()
                .filter(line -> line.startsWith("COPY ") && !line.contains("--from"))
                .map(line -> line.split(" ")[1])
                .toList();
        assertThat(copied).isNotEmpty().allMatch(path -> Files.exists(Path.of(path)));
        assertThat(Pattern.compile("<resource>\\s*<directory>(.*?)<")
                        .matcher(Files.readString(Path.of("pom.xml")))
                        .results())
                .isNotEmpty()
                .allMatch(resource -> copied.stream().anyMatch(resource.group(1)::startsWith));
        assertThat(Files.readAllLines(Path.of(".dockerignore")))
                .containsAll(copied.stream().map(path -> "!" + path).toList());
    }

    @Test
    void prometheusAcceptsItsConfiguration() throws Exception {
        Path config = Files.writeString(
                folder.resolve("prometheus.yml"),
                compose.at("/configs/prometheus/content").asText());
        Files.copy(Path.of("dashboards", "alerts.yaml"), folder.resolve("alerts.yaml"));

        Process check = new ProcessBuilder(
                        Prerequisites.program("promtool").toString(), "check", "config", config.toString())
                .redirectErrorStream(true)
                .start();

        String said = new String(check.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(check.waitFor()).as(said).isZero();
    }

    @Test
    @Tag("long")
    void itsServicesCloseTheLoop() throws Exception {
        Map<String, String> kafkaSettings = new HashMap<>();
        compose.at("/services/kafka/environment")
                .properties()
                .forEach(variable -> kafkaSettings.put(
                        variable.getKey()
                                .substring("KAFKA_".length())
                                .toLowerCase(Locale.ROOT)
                                .replace('_', '.'),
                        variable.getValue().asText()));
        String kafkaAddress = "127.0.0.1:" + Ports.free();
        String controller = "127.0.0.1:" + Ports.free();
        kafkaSettings.replaceAll(
                (name, value) -> value.replaceAll("(kafka)?:9092", kafkaAddress).replace("localhost:9093", controller));
        String[] mosquittoLines = compose.at("/configs/mosquitto/content")
                .asText()
                .lines()
                .filter(line -> line.startsWith("allow_"))
                .toArray(String[]::new);
        try (var kafka = new TestBroker(folder.resolve("kafka"), kafkaSettings);
                var mosquitto = new Mosquitto(folder, mosquittoLines).start()) {
            UnaryOperator<String> local = text -> switch (text) {
                case "kafka:9092" -> kafkaAddress;
                case "mqtt://mosquitto:1883" -> mosquitto.url();
                case "0.0.0.0" -> "127.0.0.1";
                case "8080" -> "0";
                default -> text.startsWith("${FEEDERTWIN_TOKEN") ? TOKEN : text;
            };
            try (var twin = start("twin", local);
                    var gateway = start("gateway", local);
                    var simulator = start("simulator", local)) {
                simulator.await(() -> simulator.out().lines().count() >= 2);

                assertThat(twin.json("/api/v1/feeders/suburb").get("sequence").asLong())
                        .isGreaterThanOrEqualTo(2);
                assertThat(gateway.get("/q/metrics").statusCode()).isEqualTo(200);
                assertThat(simulator.err()).doesNotContain("WARN");
            }
        }
    }

    private JarProcess start(String name, UnaryOperator<String> local) {
        JsonNode service = compose.get("services").get(name);
        Map<String, String> environment = new HashMap<>();
        service.path("environment")
                .properties()
                .forEach(variable -> environment.put(
                        variable.getKey(), local.apply(variable.getValue().asText())));
        return JarProcess.start(
                folder,
                environment,
                service.get("command")
                        .valueStream()
                        .map(JsonNode::asText)
                        .map(local)
                        .toArray());
    }
}
