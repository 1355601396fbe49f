package org.feedertwin.service.http.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.feedertwin.testing.Browser;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Chargers, batteries and commanded taps in Chromium, on an evening of the bundled feeders that have them. */
class FlexibleDevicesPageIT {
    private static final String API = "/api/v1/feeders/";
    private static final int INTERVALS = 6;

    @TempDir
    Path folder;

    private void play(JarProcess node, String feeder, int port) {
        try (var plant = JarProcess.start(
                folder,
                "simulate",
                feeder,
                "--speed",
                0,
                "--wait",
                120,
                "--from",
                "2025-11-03T17:30",
                "--intervals",
                INTERVALS,
                "--mqtt",
                "mqtt://127.0.0.1:" + port)) {
            plant.awaitExit();
            node.await(() -> node.json(API + feeder).get("sequence").asInt() > INTERVALS);
        }
    }

    private static void open(Browser browser, String url, String selector, String part) {
        browser.open(url);
        eventually()
                .untilAsserted(() ->
                        assertThat(String.join(" ", browser.texts(selector))).contains(part));
        assertThat(browser.scrollsSideways()).isFalse();
    }

    private static List<Double> column(Browser browser, int number) {
        return browser.texts("#held-back tbody td:nth-child(" + number + ")").stream()
                .map(Double::valueOf)
                .toList();
    }

    @Test
    void eachKindIsShownInItsOwnTerms() throws IOException {
        int port = Ports.free();
        try (var browser = new Browser();
                var node = JarProcess.start(
                                folder,
                                Map.of(),
                                "serve",
                                "street",
                                "rural",
                                "--clock",
                                "event",
                                "--mqtt-port",
                                port,
                                "--http-port",
                                0)
                        .awaitReady()) {
            play(node, "street", port);
            play(node, "rural", port);
            browser.resize(390, 1500);

            open(browser, node.url() + "/#street?device=car-home1", "#production h2", "Charging");
            List<Double> limitsKw = column(browser, 2);
            assertThat(limitsKw).isNotEmpty().allMatch(kw -> kw >= 0 && kw < 7);
            assertThat(column(browser, 3).get(0)).isCloseTo(limitsKw.get(0), within(0.1));
            assertThat(browser.texts("#periods:not([hidden])")).isEmpty();
            assertThat(node.get(API + "street/devices/car-home1/csv").body())
                    .startsWith("device,from,p_kw,q_kvar,told_kw,reason")
                    .hasLineCount(1 + INTERVALS);
            browser.photograph("charger-phone");

            open(browser, node.url() + "/#street?device=battery", "#production h2", "Discharge");
            assertThat(browser.texts("#held-back").get(0)).doesNotContain("held back", "Sun");
            open(browser, node.url() + "/#street?device=svc", "#production h2", "Reactive power");

            open(browser, node.url() + "/#rural", "#devices tbody", "tap");
            assertThat(browser.texts("#diagram .key span"))
                    .contains("Regulator", "Capacitor")
                    .doesNotContain("Charger");
            assertThat(browser.texts("#devices tbody td:nth-child(2)")).doesNotContain("");
            assertThat(browser.errors()).isEmpty();
            assertThat(node.get(API + "rural/score?from=2025-11-04&to=2025-11-03")
                            .statusCode())
                    .isEqualTo(400);
        }
    }
}
