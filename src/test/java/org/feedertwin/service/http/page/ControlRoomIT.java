package org.feedertwin.service.http.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.testing.Browser;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.TwoHomes;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** An operator's jobs in Chromium, on a morning of the bundled feeder with clouds, after a restart. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ControlRoomIT {
    private static final String API = "/api/v1/feeders/clouds";

    @TempDir
    static Path folder;

    private static JarProcess node;
    private static Browser browser;
    private static String device;

    private static JarProcess serve(int port) {
        return JarProcess.start(
                        folder,
                        Map.of("FEEDERTWIN_TOKEN", "act", "FEEDERTWIN_VIEWER_TOKEN", "look"),
                        "serve",
                        "clouds",
                        "--clock",
                        "event",
                        "--mqtt-port",
                        port,
                        "--http-port",
                        0)
                .awaitReady();
    }

    @BeforeAll
    static void playAMorningAndRestart() {
        browser = new Browser();
        int port = Ports.free();
        try (var first = serve(port);
                var plant = JarProcess.start(
                        folder,
                        "simulate",
                        "clouds",
                        "--speed",
                        0,
                        "--intervals",
                        26,
                        "--mqtt",
                        "mqtt://127.0.0.1:" + port)) {
            plant.awaitExit();
            first.await(() -> first.json(API).get("sequence").asInt() == 27);
            first.kill();
        }
        node = serve(port);
        device = node.json(API + "/live")
                .at("/detail/plan/devices")
                .valueStream()
                .max(Comparator.comparingDouble(row -> row.get("available_kw").asDouble()
                        - row.get("produced_kw").asDouble()))
                .orElseThrow()
                .get("device")
                .asText();
    }

    @AfterAll
    static void stop() {
        Stream.ofNullable(browser).forEach(Browser::close);
        Stream.ofNullable(node).forEach(JarProcess::close);
    }

    private static void open(String view, int width, boolean dark) {
        browser.open("about:blank");
        browser.resize(width, width < 500 ? 1500 : 1900);
        browser.emulate("screen", dark);
        browser.errors();
        browser.open(node.url() + "/#clouds" + view);
    }

    private static void awaitText(String selector, String part) {
        eventually()
                .untilAsserted(() -> assertThat(String.join(" ", browser.texts(selector)))
                        .as(selector)
                        .contains(part));
    }

    @Test
    @Order(1)
    void aRestartKeepsTheDayAndAnyIntervalHasItsAddress() throws IOException {
        open("", 1440, false);
        awaitText("#verdict dd", "13:00–13:30");
        awaitText("#knowledge li", "Of 26 intervals on record");
        eventually().until(() -> browser.colouredPixels("#solar") > 1000);
        browser.photograph("feeder");

        browser.focus("#when [data-step='-1']");
        browser.type(Keys.ENTER);
        awaitText("#verdict h1", "as it was");
        String address = (String) browser.evaluate("location.hash");
        open(address.substring("#clouds".length()), 390, true);

        awaitText("#verdict dd", "12:30–13:00");
        awaitText("#knowledge header", "12:30");
        List<Double> pu = browser.texts("#knowledge tbody tr:first-child td").subList(0, 2).stream()
                .map(Double::valueOf)
                .toList();
        assertThat(pu.get(0)).as("expected, beside measured").isCloseTo(pu.get(1), within(0.02));
        assertThat(browser.texts("#controls:not([hidden])")).isEmpty();
        assertThat(browser.scrollsSideways()).isFalse();
        assertThat(browser.errors()).isEmpty();
        browser.photograph("past-phone-dark");
        open("?at=1999-01-01T12:00", 1440, false);
        awaitText("#notice", "no decision for that time");
    }

    @Test
    @Order(2)
    void aCustomersPageExplainsPrintsAndDownloads() throws IOException {
        open("?device=" + device, 1440, false);
        awaitText("#why", "because the voltage at");
        assertThat(browser.texts("#volt-watt circle")).hasSize(26);
        browser.photograph("customer");
        browser.downloadTo(folder);
        browser.click("#download");
        Path csv =
                folder.resolve("clouds " + browser.texts("#customer h1").get(0).replace(",", "") + ".csv");
        eventually().until(() -> Files.exists(csv));

        List<String[]> rows = Files.readAllLines(csv).stream()
                .map(line -> line.split(",", -1))
                .toList();
        ToDoubleFunction<String> lostKwh = period -> rows.stream()
                .filter(row -> row[1].equals(period))
                .mapToDouble(row -> Double.parseDouble(row[4]))
                .sum();
        assertThat(lostKwh.applyAsDouble("interval"))
                .isPositive()
                .isCloseTo(lostKwh.applyAsDouble("month"), within(0.02));
        assertThat(browser.errors()).isEmpty();
        browser.resize(794, 1123);
        browser.emulate("print", true);
        assertThat(browser.evaluate("document.querySelector('#download').checkVisibility()"))
                .isEqualTo(false);
        browser.photograph("statement");
        open("?device=" + device, 390, true);
        awaitText("#why", "because");
        assertThat(browser.scrollsSideways()).isFalse();
        browser.photograph("customer-phone-dark");
    }

    @Test
    @Order(3)
    void aDeviceIsHeldAndReleasedByKeyboardButNotByAViewer() throws IOException {
        open("", 390, false);
        awaitText("#acts", "None yet");
        browser.focus("#controls button:nth-child(2)");
        browser.type(Keys.ENTER, device, Keys.TAB, "0", Keys.TAB, Keys.TAB, Keys.TAB, "look");
        awaitText("#act .bad", "this token can look, and not act");
        assertThat(browser.texts("#act [type=submit]:disabled")).hasSize(1);

        browser.type(Keys.BACK_SPACE.toString().repeat(4), "act");
        awaitText("#effect", "Curtailed, kW");
        assertThat(node.json(API + "/acts")).isEmpty();
        browser.type(Keys.TAB, "Zoë", Keys.TAB, "<b>smoke</b>");
        browser.photograph("act-phone");
        browser.type(Keys.ENTER);

        awaitText("#holds", device + "is held at 0.0 kW");
        awaitText("#acts tbody", "Zoë at 127.0.0.1<b>smoke</b>");
        browser.click("#controls button:nth-child(2)");
        browser.type(device);
        assertThat(browser.evaluate("document.querySelector('#act [name=p_limit_kw]').value"))
                .as("a second hold starts from the first")
                .isEqualTo("0");
        browser.type(Keys.ESCAPE);
        browser.focus("#holds button");
        browser.type(Keys.ENTER);
        awaitText("#effect", "Curtailed, kW");
        browser.type(Keys.TAB, "mended", Keys.ENTER);
        awaitText("#acts tbody", "Ended the hold on " + device);
        assertThat(node.json(API).get("overrides")).isEmpty();
    }

    @Test
    @Order(4)
    void allGoOnFallbacksAndAFailedActChangesNothing() {
        open("", 1440, false);
        awaitText("#verdict h1", "clouds");
        browser.evaluate("sessionStorage.setItem('feedertwin-token', 'act')");
        browser.click("#stop-all");
        awaitText("#effect", "Curtailed, kW");
        browser.evaluate("Object.assign(document.querySelector('#act form').elements.by, {value: 'ada'})");
        browser.focus("#act [name=reason]");
        browser.evaluate("sessionStorage.setItem('feedertwin-token', 'expired')");
        browser.type("a storm", Keys.ENTER);
        awaitText("#act .bad", "It was not confirmed: the token is wrong");
        assertThat(browser.texts("#verdict dd")).contains("active");

        browser.evaluate("sessionStorage.setItem('feedertwin-token', 'act')");
        browser.type(Keys.ENTER);

        awaitText("#verdict h1", "on fallbacks");
        assertThat(node.json(API + "/acts").get(0).get("reason").asText()).isEqualTo("a storm");
    }

    @Test
    @Order(5)
    void anAlarmIsAcknowledged() throws MqttException {
        // One meter speaks, and the rest are missing.
        String start = node.json(API).at("/decision/valid_from").asText();
        try (var meter =
                new MqttProbe(Integer.parseInt(node.err().replaceAll("(?s).*tcp://127.0.0.1:(\\d+).*", "$1")))) {
            meter.publish("feedertwin/v1/clouds/telemetry/" + device, TwoHomes.reading(Instant.parse(start), 1));
        }
        open("", 1440, false);
        awaitText("#alarms", "Missing meters");
        browser.evaluate("sessionStorage.setItem('feedertwin-token', 'act')");

        browser.click("#alarms button");
        awaitText("#effect", "Curtailed, kW");
        browser.focus("#act [name=by]");
        browser.type("ada", Keys.TAB, "known", Keys.ENTER);

        awaitText("#alarms", "(acknowledged)");
    }
}
