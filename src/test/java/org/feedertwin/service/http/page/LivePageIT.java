package org.feedertwin.service.http.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.testing.Browser;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Ports;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page in Chromium, showing two copies of a feeder that has an awkward name and a disobedient inverter. */
class LivePageIT {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";
    private static final String BEARER = "Bearer open-sesame";

    @TempDir
    static Path folder;

    private static JarProcess node;
    private static JarProcess plant;
    private static Browser browser;

    @BeforeAll
    static void start() throws IOException {
        browser = new Browser();
        Files.writeString(
                folder.resolve("branches.csv"),
                "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n1,2,3,2,200,60\n2,<b>3,4,2,100,30\n");
        Files.writeString(
                folder.resolve("devices.csv"),
                "id,type,bus,phases,kva,kvar\n" + MARKUP
                        + ",pv,2,abc,800,300\nfarm,pv,<b>3,abc,2000,400\nsvc,svc,<b>3,abc,,200\n");
        Files.writeString(
                folder.resolve("feeder.yaml"),
                "id: spur\nnetwork: branches.csv\nbase_kv: 11\ndevices: devices.csv\nvoltage: {min: 0.95, max: 1.05}\n");
        Files.writeString(folder.resolve("plant.yaml"), "disobedient_devices: ['" + MARKUP + "']\n");
        Files.writeString(
                folder.resolve("sun.csv"),
                IntStream.range(0, 2000)
                        .mapToObj(i ->
                                Instant.parse("2025-06-01T08:00:00Z").plusSeconds(1800L * i) + ",200,100,760,1900\n")
                        .collect(Collectors.joining("", "time,2,<b>3," + MARKUP + ",farm\n", "")));
        int port = Ports.free();
        node = JarProcess.start(
                folder,
                Map.of("FEEDERTWIN_TOKEN", "open-sesame"),
                "serve",
                "feeder.yaml",
                "--copies",
                2,
                "--clock",
                "event",
                "--mqtt-port",
                port,
                "--http-port",
                0);
        node.awaitReady();
        plant = JarProcess.start(
                folder,
                "simulate",
                "feeder.yaml",
                "sun.csv",
                "--plant",
                "plant.yaml",
                "--copies",
                2,
                "--speed",
                3600,
                "--mqtt",
                "mqtt://127.0.0.1:" + port);
    }

    @AfterAll
    static void stop() throws Exception {
        for (AutoCloseable resource : new AutoCloseable[] {browser, plant, node}) {
            if (resource != null) {
                resource.close();
            }
        }
    }

    @BeforeEach
    void forgetTheLastPage() {
        browser.open("about:blank");
        browser.resize(1440, 900);
        browser.errors();
    }

    private static void awaitText(String selector, String part) {
        eventually()
                .untilAsserted(() -> assertThat(browser.texts(selector))
                        .as(selector)
                        .first()
                        .asString()
                        .contains(part));
    }

    private static void setMode(String feeder, String mode) {
        String body = "{\"mode\": \"" + mode + "\"}";
        assertThat(node.send(
                                "PUT",
                                "/api/v1/feeders/" + feeder + "/mode",
                                body,
                                "Authorization",
                                BEARER,
                                "Content-Type",
                                "application/json")
                        .statusCode())
                .isEqualTo(200);
    }

    @Test
    void showsAFeederKeepsNamesAsTextAndLoadsNothingFromElsewhere() {
        browser.open(node.url() + "/#spur-1");

        awaitText("#alarms", "Disobedient device");
        awaitText("#devices tbody tr", "disobedient");
        awaitText("#verdict p", "Without control, <b>3.a would be at 1.1");
        assertThat(browser.texts("#devices tbody th")).containsExactly(MARKUP, "svc", "farm");
        assertThat(browser.texts("#devices tbody tr").get(2)).contains("overvoltage at <b>3.a");
        assertThat(browser.texts("main img, td b, #verdict b")).isEmpty();
        for (String picture : List.of("#diagram", "#profile", "#solar", "#voltage", "#reactive")) {
            eventually().alias(picture).until(() -> browser.colouredPixels(picture) > 100);
        }
        String interval = browser.texts("#verdict dd").get(0);
        eventually().until(() -> !browser.texts("#verdict dd").get(0).equals(interval));
        browser.click("#diagram .tabs button:last-child");
        browser.resize(360, 740);
        eventually().until(() -> !browser.scrollsSideways());
        assertThat(browser.evaluate(
                        "performance.getEntriesByType('resource').every(r => r.name.startsWith(location.origin))"))
                .isEqualTo(true);
        assertThat(browser.errors()).isEmpty();
    }

    @Test
    void theWorstFeederMovesToTheTop() {
        browser.open(node.url() + "/");
        awaitText("#summary", "2 feeders");

        setMode("spur-2", "fallback");
        awaitText("#fleet li", "spur-2");
        browser.click("#fleet li a");

        awaitText("#verdict h1", "spur-2");
        eventually()
                .untilAsserted(() -> assertThat(browser.texts("#verdict dd")).contains("fallback"));
        browser.open(node.url() + "/#nowhere");
        awaitText("#notice", "is not being served");
    }

    @Test
    void worksBehindAProxyAsksForTheTokenAndSaysWhenTheConnectionIsLost() throws IOException {
        var down = new AtomicBoolean();
        HttpServer proxy = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        proxy.createContext("/prefix/", exchange -> relay(exchange, down.get()));
        proxy.start();
        try {
            browser.open("http://127.0.0.1:" + proxy.getAddress().getPort() + "/prefix/");
            awaitText("#connection", "Locked");
            browser.evaluate("document.querySelector('#sign-in input').value = 'open-sesame'");
            browser.click("#sign-in button");
            awaitText("#verdict h1", "spur-");

            down.set(true);
            awaitText("#lost:not([hidden])", "Connection lost. What is shown is from");
            down.set(false);
            awaitText("#connection", "Live");
            assertThat(browser.texts("#lost:not([hidden])")).isEmpty();
        } finally {
            proxy.stop(0);
        }
    }

    @Test
    void saysAtOnceThatTheBrokerIsAway(@TempDir Path empty) {
        try (JarProcess alone = JarProcess.start(
                empty, "serve", "ieee33", "--mqtt", "mqtt://127.0.0.1:" + Ports.free(), "--http-port", 0)) {
            browser.open(alone.url() + "/");

            awaitText("#verdict h1", "ieee33: broker disconnected");
            awaitText("#alarms", "no connection to the MQTT broker");
            assertThat(browser.errors()).isEmpty();
        }
    }

    /** Demands the token for data, as an instance beyond loopback does; while down, it hangs up. */
    private static void relay(HttpExchange exchange, boolean down) throws IOException {
        try (exchange) {
            String path = exchange.getRequestURI().toString().substring("/prefix".length());
            if (down) {
                return;
            }
            if (path.startsWith("/api")
                    && !BEARER.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
                exchange.sendResponseHeaders(401, -1);
                return;
            }
            HttpResponse<String> answer = node.get(path);
            answer.headers()
                    .firstValue("Content-Type")
                    .ifPresent(type -> exchange.getResponseHeaders().set("Content-Type", type));
            exchange.sendResponseHeaders(answer.statusCode(), 0);
            exchange.getResponseBody().write(answer.body().getBytes(StandardCharsets.UTF_8));
        }
    }
}
