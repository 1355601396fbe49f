package org.feedertwin.service.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import org.feedertwin.service.mqtt.Tls;
import org.feedertwin.testing.Certificates;
import org.feedertwin.testing.Eventually;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Ports;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar over HTTPS, with an identity provider of the test's own, and with Kafka's OAuth login. */
class LoginIT {
    @TempDir
    Path folder;

    private static String token(RsaJsonWebKey key, String issuer, String role) throws JoseException {
        var claims = new JwtClaims();
        claims.setIssuer(issuer);
        claims.setSubject("1");
        claims.setAudience("feedertwin");
        claims.setClaim("preferred_username", "ada");
        claims.setStringListClaim("groups", role);
        claims.setIssuedAtToNow();
        claims.setExpirationTimeMinutesInTheFuture(10);
        var signature = new JsonWebSignature();
        signature.setPayload(claims.toJson());
        signature.setKey(key.getPrivateKey());
        signature.setKeyIdHeaderValue("one");
        signature.setAlgorithmHeaderValue("RS256");
        return signature.getCompactSerialization();
    }

    @Test
    void theProvidersRolesAndTheTokenWorkSideBySideOverHttps() throws Exception {
        RsaJsonWebKey key = RsaJwkGenerator.generateJwk(2048);
        key.setKeyId("one");
        HttpServer provider = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        String issuer = "http://127.0.0.1:" + provider.getAddress().getPort();
        provider.createContext("/", exchange -> {
            try (exchange) {
                exchange.getResponseHeaders().set("Content-Type", "application/json");
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody()
                        .write((exchange.getRequestURI().getPath().equals("/keys")
                                        ? new JsonWebKeySet(key).toJson()
                                        : "{\"issuer\": \"%s\", \"jwks_uri\": \"%1$s/keys\", \"token_endpoint\": \"%1$s/token\"}"
                                                .formatted(issuer))
                                .getBytes(StandardCharsets.UTF_8));
            }
        });
        provider.start();
        Certificates.selfSigned(folder, "server");
        int port = Ports.free();
        HttpClient client = HttpClient.newBuilder()
                .proxy(HttpClient.Builder.NO_PROXY)
                .sslContext(Tls.client(folder.resolve("server.pem"), null, null, null))
                .build();
        Function<String, HttpResponse<String>> act = bearer -> client.sendAsync(
                        HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + port + "/api/v1/feeders/ieee33/acts"))
                                .POST(HttpRequest.BodyPublishers.ofString("{\"act\": \"reset\", \"by\": \"bea\"}"))
                                .header("Authorization", "Bearer " + bearer)
                                .timeout(Eventually.PATIENCE)
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .join();

        try (var node = JarProcess.start(
                folder,
                Map.of(
                        "FEEDERTWIN_TOKEN",
                        "open-sesame",
                        "FEEDERTWIN_OIDC_ENABLED",
                        "true",
                        "QUARKUS_OIDC_AUTH_SERVER_URL",
                        issuer,
                        "QUARKUS_OIDC_TOKEN_AUDIENCE",
                        "feedertwin"),
                "serve",
                "ieee33",
                "--mqtt-port",
                0,
                "--http-port",
                port,
                "--https-cert",
                "server.pem",
                "--https-key",
                "server.key")) {
            node.await(() -> node.err().contains("https://127.0.0.1:" + port));

            assertThat(act.apply(token(key, issuer, "feedertwin-operator")).body())
                    .contains("\"by\":\"ada at");
            assertThat(act.apply("open-sesame").body()).contains("\"by\":\"bea at");
            assertThat(act.apply(token(key, issuer, "feedertwin-viewer")).statusCode())
                    .isEqualTo(403);
            assertThat(act.apply(token(key, issuer, "accountant")).statusCode()).isEqualTo(401);
            assertThat(act.apply(token(RsaJwkGenerator.generateJwk(2048), issuer, "feedertwin-operator"))
                            .statusCode())
                    .isEqualTo(401);
        } finally {
            provider.stop(0);
        }
    }

    @Test
    void kafkasOAuthLoginStarts() throws Exception {
        String url = Files.writeString(folder.resolve("token"), token(RsaJwkGenerator.generateJwk(2048), "test", "any"))
                .toUri()
                .toString();
        Files.writeString(folder.resolve("client.properties"), """
                security.protocol=SASL_PLAINTEXT
                sasl.mechanism=OAUTHBEARER
                sasl.jaas.config=org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required;
                sasl.login.callback.handler.class=org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginCallbackHandler
                sasl.oauthbearer.token.endpoint.url=%s
                """.formatted(url));

        try (var node = JarProcess.start(
                folder,
                Map.of(
                        "FEEDERTWIN_KAFKA_CONFIG_FILE",
                        "client.properties",
                        "JAVA_TOOL_OPTIONS",
                        "-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=" + url),
                "serve",
                "ieee33",
                "--kafka",
                "127.0.0.1:" + Ports.free(),
                "--http-port",
                0)) {
            node.await(() -> node.err().contains("Cannot use Kafka"));
            assertThat(node.err())
                    .as("it has logged in, and looks for its broker")
                    .contains("no broker answers");
        }
    }
}
