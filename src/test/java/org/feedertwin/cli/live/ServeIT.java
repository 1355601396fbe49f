package org.feedertwin.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.TwoHomes.start;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.Schemas;
import org.feedertwin.testing.Sqlite;
import org.feedertwin.testing.TwoHomes;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** One run of {@code serve} from the jar, on a Mosquitto that wants a password: its tests follow that run in order. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ServeIT {
    private static final String TOKEN = "token-7c1f";
    private static final String PASSWORD = "pass${word-91ab";
    private static final String LANE = "/api/v1/feeders/lane";

    @TempDir
    static Path folder;

    private static Mosquitto broker;
    private static JarProcess twin;

    @BeforeAll
    static void startWithoutTheBroker() throws Exception {
        Path passwords =
                Files.writeString(folder.resolve("passwords"), "feedertwin:" + PASSWORD + "\nhead-end:meters\n");
        assertThat(new ProcessBuilder(Prerequisites.program("mosquitto_passwd").toString(), "-U", passwords.toString())
                        .start()
                        .waitFor())
                .isZero();
        Path acl = Files.writeString(
                folder.resolve("acl"), CommandRun.of("acl", TwoHomes.FOLDER).out());
        broker = new Mosquitto(folder, "password_file " + passwords, "acl_file " + acl);
        TwoHomes.copy(folder.resolve("feeders"), "lane");
        Files.writeString(folder.resolve("token"), TOKEN + "\n");
        Files.writeString(
                Files.createDirectory(folder.resolve("config")).resolve("application.properties"),
                "feedertwin.clock=event\nfeedertwin.quiet=600\nfeedertwin.token-file=token\n"
                        + "quarkus.log.category.\"org.feedertwin\".level=DEBUG\n");
        twin = JarProcess.start(
                folder,
                Map.of("FEEDERTWIN_MQTT", broker.url(), "FEEDERTWIN_MQTT_PASSWORD", PASSWORD),
                "serve",
                "feeders",
                "--mqtt-user",
                "feedertwin",
                "--http-port",
                0);
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(twin).ifPresent(JarProcess::close);
        Optional.ofNullable(broker).ifPresent(Mosquitto::close);
    }

    /** With the content type that curl gives when it is told none. */
    private static HttpResponse<String> change(String method, String path, String body) {
        return twin.send(
                method,
                LANE + path,
                body,
                "Authorization",
                "Bearer " + TOKEN,
                "Feedertwin-Operator",
                "ada",
                "Content-Type",
                "application/x-www-form-urlencoded");
    }

    private static void assertMeets(String schema, JsonNode document) throws IOException {
        assertThat(Schemas.faults(Schemas.ofResponse(Schemas.openApi(), schema), document))
                .isEmpty();
    }

    private static void assertRefused(HttpResponse<String> answer, int status, String cause) {
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(status);
        assertThat(new CommandRun(0, answer.body(), "").json().get("error").asText())
                .contains(cause);
    }

    @Test
    @Order(1)
    void itIsAliveButNotReadyUntilTheBrokerComes() throws IOException {
        assertThat(twin.url()).startsWith("http://127.0.0.1:");
        assertThat(twin.get("/q/health/live").statusCode()).isEqualTo(200);
        assertThat(twin.get("/q/health/ready").statusCode()).isEqualTo(503);
        assertMeets("Feeder", twin.json(LANE));

        broker.start();
        twin.awaitReady();
    }

    @Test
    @Order(2)
    void operatorsReadStateAndDecisions() throws Exception {
        try (var meters = new MqttProbe(broker.port(), "head-end", "meters").subscribeToTwin()) {
            meters.publish("feedertwin/v1/lane/telemetry", "noise");
            meters.publish("feedertwin/v1/lane/telemetry", TwoHomes.readings(start(0)));
            meters.publish("feedertwin/v1/lane/telemetry", TwoHomes.readings(start(1)));
            JsonNode decision = meters.awaitDecision("lane", start(2));

            assertThat(twin.json(LANE + "/decisions?limit=1")).containsExactly(decision);
            assertThat(twin.json("/api/v1/feeders").at("/0/decision")).isEqualTo(decision);
            assertThat(twin.json("/api/v1/feeders/LANE").at("/commands/1"))
                    .isEqualTo(meters.heard("command/pv2").get(1).json());
            assertMeets("Feeder", twin.json(LANE));
            assertRefused(twin.get("/api/v1/feeders/nowhere"), 404, "no feeder 'nowhere'");
            assertRefused(twin.get(LANE + "/nothing"), 404, "/q/openapi");
            assertRefused(twin.get(LANE + "/mode"), 405, "/q/openapi");
            assertRefused(twin.get(LANE + "/decisions?limit=many"), 400, "limit must be");
            twin.await(() -> twin.out().lines().count() == 2);
        }
    }

    @Test
    @Order(3)
    void changesNeedTheTokenAndAreRecorded() throws IOException {
        String shadow = "{\"mode\": \"shadow\"}";
        assertRefused(twin.send("PUT", LANE + "/mode", shadow), 401, "send the token");
        assertRefused(twin.send("PUT", LANE + "/mode", shadow, "Authorization", "Bearer guess"), 401, "wrong");
        assertRefused(change("PUT", "/mode", "{\"mode\": \"off\"}"), 400, "shadow");
        assertRefused(change("PUT", "/mode", ""), 400, "");
        assertRefused(change("PUT", "/overrides/pv9", "{\"q_kvar\": 0, \"until\": \"2030-01-01T00:00\"}"), 400, "pv9");
        assertRefused(
                change("PUT", "/overrides/pv1", "{\"q_kvar\": 0, \"until\": \"2020-01-01T00:00\"}"), 400, "already");
        assertThat(twin.json(LANE + "/acts")).isEmpty();

        assertThat(change("PUT", "/overrides/PV1", "{\"p_limit_kw\": 2, \"until\": \"2030-01-01T00:00\"}")
                        .statusCode())
                .isEqualTo(200);
        assertThat(twin.json(LANE).at("/commands/0/p_limit_kw").asDouble()).isEqualTo(2);
        assertThat(change("DELETE", "/overrides/pv1", "").statusCode()).isEqualTo(200);
        assertThat(change("PUT", "/mode", shadow).statusCode()).isEqualTo(200);

        JsonNode acts = twin.json(LANE + "/acts");
        assertThat(acts.findValuesAsText("act")).containsExactly("mode", "release", "override");
        assertThat(acts.findValuesAsText("by")).containsOnly("ada at 127.0.0.1");
        for (JsonNode act : acts) {
            assertMeets("Act", act);
        }
    }

    @Test
    @Order(4)
    void openApiDescribesTheReleasedRoutes() {
        JsonNode served = twin.json("/q/openapi?format=json").get("paths");

        Map.of(
                        "",
                        "get",
                        "/{id}",
                        "get",
                        "/{id}/decisions",
                        "get",
                        "/{id}/acts",
                        "get",
                        "/{id}/mode",
                        "put",
                        "/{id}/overrides/{device}",
                        "delete")
                .forEach((path, method) -> assertThat(
                                served.path("/api/v1/feeders" + path).fieldNames())
                        .toIterable()
                        .as(path)
                        .contains(method));
    }

    @Test
    @Order(5)
    void aBrokenFileIsShownAsTheFeedersProblem() throws IOException {
        Files.writeString(folder.resolve("feeders/lane/feeder.yaml"), "network: [");

        twin.await(() -> twin.json(LANE).get("problem").asText().contains("feeder.yaml"));
        assertThat(twin.json(LANE).get("devices")).hasSize(2);
    }

    @Test
    @Order(6)
    void sigtermStopsItInGoodOrderAndNoSecretWasShown() {
        String shown = twin.get("/q/health").body()
                + twin.get("/q/metrics").body()
                + twin.get(LANE + "/acts").body();

        assertThat(twin.terminate()).isEqualTo(143);
        assertThat(shown + twin.out() + twin.err()).doesNotContain(TOKEN, PASSWORD, "guess");
        assertThat(twin.err()).contains("is connected to").doesNotContain("\tat ");
        assertThat(new Sqlite(folder.resolve("feedertwin-data")).column("SELECT mode FROM feeders"))
                .containsExactly("SHADOW");
    }
}
