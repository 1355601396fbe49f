package org.feedertwin.service.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.test.junit.QuarkusTestProfile;
import io.quarkus.test.junit.TestProfile;
import jakarta.inject.Inject;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import org.feedertwin.service.Host;
import org.feedertwin.service.Service;
import org.junit.jupiter.api.Test;

/** The API of a node that Quarkus starts in this process. */
@QuarkusTest
@TestProfile(OperatorsApiTest.Serving.class)
class OperatorsApiTest {
    private static final String FEEDER = "api/v1/feeders/suburb";

    public static final class Serving implements QuarkusTestProfile {
        @Override
        public Map<String, String> getConfigOverrides() {
            return Map.of(
                    "feedertwin.startup.command",
                    "serve,suburb,--mqtt-port,0,--data,target/api-test-" + UUID.randomUUID(),
                    "quarkus.http.test-port",
                    "0",
                    "feedertwin.token",
                    "act",
                    "feedertwin.viewer-token",
                    "look");
        }
    }

    @TestHTTPResource
    URI root;

    @Inject
    Service service;

    private HttpResponse<String> send(String method, String path, String body, String token) throws Exception {
        return HttpClient.newBuilder()
                .proxy(HttpClient.Builder.NO_PROXY)
                .version(HttpClient.Version.HTTP_1_1)
                .build()
                .send(
                        HttpRequest.newBuilder(root.resolve("/" + path))
                                .method(method, HttpRequest.BodyPublishers.ofString(body))
                                .header("Authorization", "Bearer " + token)
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }

    private JsonNode json(HttpResponse<String> answer) throws Exception {
        return new ObjectMapper().readTree(answer.body());
    }

    @Test
    void aPreviewChangesNothingAndTheActThenDoesWhatItShowed() throws Exception {
        String hold = "{\"act\": \"override\", \"device\": \"pv8\", \"p_limit_kw\": 0, \"until\": \""
                + Instant.now().plusSeconds(86_400) + "\", \"by\": \"Zoë\", \"reason\": \"a fault\"}";

        JsonNode preview = json(send("POST", FEEDER + "/preview", hold, "act"));
        assertThat(((Host) service).feeders().get(0).state().overrides()).isEmpty();
        JsonNode act = json(send("POST", FEEDER + "/acts", hold, "act"));

        assertThat(act.get("by").asText()).isEqualTo("Zoë at 127.0.0.1");
        assertThat(json(send("GET", FEEDER + "/acts", "", "look")).get(0)).isEqualTo(act);
        assertThat(act.get("reason").asText()).isEqualTo("a fault");
        assertThat(json(send("GET", FEEDER, "", "look"))
                        .at("/decision/v_max_pu")
                        .asDouble())
                .isCloseTo(preview.get("v_max_pu").asDouble(), within(1e-3));
    }

    @Test
    void aViewerCannotActAndAMisspeltFieldIsRefused() throws Exception {
        assertThat(send("POST", FEEDER + "/acts", "{\"act\": \"reset\"}", "look")
                        .statusCode())
                .isEqualTo(403);
        assertThat(send("POST", FEEDER + "/acts", "{\"act\": \"reset\", \"devise\": \"pv8\"}", "act")
                        .body())
                .contains("no field 'devise'");
        assertThat(send("GET", FEEDER + "/score?from=noon", "", "look").statusCode())
                .isEqualTo(400);
        assertThat(send("GET", FEEDER + "/past?at=1999-01-01T00:00", "", "look").statusCode())
                .isEqualTo(404);
    }

    @Test
    void aNameInAHeaderIsReadAsUtf8() throws Exception {
        try (var socket = new Socket(root.getHost(), root.getPort())) {
            socket.getOutputStream()
                    .write(("DELETE /" + FEEDER
                                    + "/overrides/pv10 HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer act\r\nFeedertwin-Operator: Zoë 李\r\nConnection: close\r\n\r\n")
                            .replace(
                                    "pv10",
                                    ((Host) service)
                                            .feeders()
                                            .get(0)
                                            .twin()
                                            .feeder()
                                            .devices()
                                            .get(0)
                                            .id())
                            .getBytes(StandardCharsets.UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                    .contains("Zoë 李 at 127.0.0.1");
        }
    }

    @Test
    void theDescriptionHasEveryRoute() throws Exception {
        assertThat(json(send("GET", "q/openapi?format=json", "", "look"))
                        .get("paths")
                        .fieldNames())
                .toIterable()
                .contains("/api/v1/feeders/{id}/preview", "/api/v1/feeders/{id}/score", "/api/v1/feeders/{id}/mode");
    }
}
