package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.testing.Browser;
import org.feedertwin.testing.CommandRun;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayCommandTest {
    private static final String MARKUP = "<img src=x onerror=alert(1)>{{data}}</script>";
    private static final String FORMULA = "=1+2";

    @TempDir
    Path folder;

    private Path feeder;
    private Path day;
    private Path out;

    /** A weak 11 kV spur whose two solar farms have awkward names. */
    @BeforeEach
    void writeFeeder() throws IOException {
        Files.writeString(
                folder.resolve("branches.csv"),
                "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n1,2,3,2,200,60\n2,3,4,2,100,30\n");
        Files.writeString(
                folder.resolve("devices.csv"),
                "id,type,bus,phases,kva,kvar\n" + MARKUP + ",pv,2,abc,1000,300\n" + FORMULA
                        + ",pv,3,abc,1500,400\nsvc,svc,3,abc,,200\n");
        feeder = Files.writeString(folder.resolve("feeder.yaml"), """
                id: spur
                network: branches.csv
                base_kv: 11
                devices: devices.csv
                voltage: {min: 0.95, max: 1.05}
                timezone: Europe/Madrid
                """);
        var csv = new StringBuilder("time,2,3," + MARKUP + "," + FORMULA + "\n");
        for (int i = 0; i < 12; i++) {
            csv.append("2025-06-01T")
                    .append(LocalTime.of(9, 0).plusMinutes(30 * i))
                    .append(",200,100,")
                    .append(350 + 50 * i)
                    .append(',')
                    .append(525 + 75 * i)
                    .append('\n');
        }
        day = Files.writeString(folder.resolve("day.csv"), csv);
        out = folder.resolve("out");
    }

    private CommandRun replay(Object... options) {
        return CommandRun.of(Stream.concat(Stream.of("replay", feeder, day), Stream.of(options))
                .toArray());
    }

    @Test
    void replaysAStretchOfTheRecording() throws IOException {
        replay("--policy", "none", "--from", "2025-06-01T10:00", "--to", "2025-06-01T11:30", "--out", out);

        assertThat(Files.readString(out.resolve("intervals.csv")).lines().skip(1))
                .hasSize(3)
                .first()
                .asString()
                .contains("2025-06-01T10:00");
    }

    @Test
    void aStretchOutsideTheRecordingIsRefusedWithTheRecordingsTimes() {
        CommandRun run = replay("--from", "2025-07-01", "--out", out);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("leave no interval", "2025-06-01T09:00", "2025-06-01T14:30");
        assertThat(out).doesNotExist();
    }

    private List<String[]> rows(String file) throws IOException {
        return Files.readAllLines(out.resolve(file)).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }

    @Test
    void printsTheFivePoliciesSideBySide() {
        CommandRun run = replay();

        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.out()).contains("12 intervals from 2025-06-01T09:00:00+02:00, 9375.0 kWh of PV available");
        assertThat(run.out().lines().skip(4).map(line -> line.split(" ", -1)[0]))
                .containsExactly("twin", "none", "fixed-limit", "local", "hindsight");
    }

    /** Later versions may add fields, and the twin may improve; nothing else may change. */
    @Test
    void jsonKeepsEveryFieldOfVersionOne() throws IOException {
        Path fixtures = Path.of("src/test/resources/compatibility/commands");
        JsonNode golden =
                new ObjectMapper().readTree(fixtures.resolve("replay.json").toFile());

        CommandRun run =
                CommandRun.of("replay", fixtures.resolve("feeder.yaml"), fixtures.resolve("noon.csv"), "--json");

        assertCovers(run.json(), golden, "");
    }

    private static void assertCovers(JsonNode actual, JsonNode golden, String path) {
        assertThat(actual.getNodeType()).as(path).isEqualTo(golden.getNodeType());
        if (golden.isObject()) {
            golden.properties()
                    .forEach(field ->
                            assertCovers(actual.path(field.getKey()), field.getValue(), path + "/" + field.getKey()));
        } else if (golden.isArray()) {
            IntStream.range(0, golden.size()).forEach(i -> assertCovers(actual.path(i), golden.get(i), path + "/" + i));
        } else if (!path.startsWith("/policies/twin") && !path.startsWith("/policies/hindsight/worst_voltage")) {
            if (golden.isNumber()) {
                assertThat(actual.asDouble())
                        .as(path)
                        .isCloseTo(golden.asDouble(), within(1e-4 + 1e-3 * Math.abs(golden.asDouble())));
            } else {
                assertThat(actual).as(path).isEqualTo(golden);
            }
        }
    }

    @Test
    void theFilesAddUpToTheTotalsAndTheCommandsExplainThem() throws IOException {
        JsonNode twin = replay("--json", "--out", out).json().at("/policies/twin");

        double curtailedKwh = twin.get("curtailed_kwh").asDouble();
        assertThat(rows("intervals.csv")).hasSize(5 * 12);
        assertThat(twinSum("intervals.csv", 1, 9) / 2).isCloseTo(curtailedKwh, within(0.01));
        assertThat(twinSum("devices.csv", 0, 7)).isCloseTo(curtailedKwh, within(0.01));
        List<String[]> commands = rows("commands.csv");
        assertThat(commands).hasSize(3 * 12);
        assertThat(commands.get(2)).startsWith("2025-06-01T09:00:00+02:00", "svc", "");
        double producedKwh = 0;
        for (int row = 0; row < commands.size(); row++) {
            if (row % 3 < 2) {
                double kva = 1000 + 500 * (row % 3);
                double q = Double.parseDouble(commands.get(row)[3]);
                double allowed = Math.min(Double.parseDouble(commands.get(row)[2]), Math.sqrt(kva * kva - q * q));
                producedKwh += Math.min(allowed, kva * (0.35 + 0.05 * (row / 3))) / 2;
            }
        }
        assertThat(9375 - producedKwh).isCloseTo(curtailedKwh, within(0.01));
    }

    private double twinSum(String file, int policyColumn, int column) throws IOException {
        return rows(file).stream()
                .filter(row -> row[policyColumn].equals("twin"))
                .mapToDouble(row -> Double.parseDouble(row[column]))
                .sum();
    }

    @Test
    void namesStayTextInASpreadsheetAndInABrowser() throws IOException {
        replay("--out", out);

        assertThat(rows("commands.csv").get(1)[1]).isEqualTo("'" + FORMULA);
        assertThat(rows("devices.csv").get(1)[1]).isEqualTo("'" + FORMULA);
        Path alone = Files.move(
                out.resolve("report.html"),
                Files.createDirectory(folder.resolve("alone")).resolve("report.html"));
        try (var browser = new Browser()) {
            browser.open(alone.toUri().toString());

            assertThat(browser.texts("#customers tbody th")).containsExactlyInAnyOrder(MARKUP, FORMULA);
            assertThat(browser.texts("img")).isEmpty();
            assertThat(browser.texts("nav button")).hasSize(5);
            for (String chart : List.of("#voltage", "#solar", "#reactive")) {
                assertThat(browser.colouredPixels(chart)).as(chart).isPositive();
            }
            browser.click("nav button:nth-child(2)");
            assertThat(browser.texts("#policies .chosen small")).containsExactly("no control");
            browser.resize(380, 800);
            await().until(() -> !browser.scrollsSideways());
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void replacesItsOwnReportButNeverTheFeedersDevices() throws IOException {
        String devices = Files.readString(folder.resolve("devices.csv"));

        CommandRun refused = replay("--policy", "none", "--out", folder);
        replay("--policy", "twin", "--out", out);
        CommandRun again = replay("--policy", "none", "--out", out);

        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains("devices.csv", "choose another folder");
        assertThat(folder.resolve("devices.csv")).hasContent(devices);
        assertThat(again.status()).isZero();
        assertThat(out.toFile().list())
                .containsExactlyInAnyOrder("report.html", "intervals.csv", "devices.csv", "customers.csv");
    }

    @Test
    void equalShareSparesTheWorstCustomer() {
        Function<String, JsonNode> under = rule -> replay("--json", "--policy", "hindsight", "--fairness", rule)
                .json()
                .at("/policies/hindsight");

        JsonNode efficient = under.apply("efficient");
        JsonNode equal = under.apply("equal-share");

        assertThat(equal.get("worst_customer_pct").asDouble())
                .isLessThan(efficient.get("worst_customer_pct").asDouble());
        assertThat(equal.get("curtailed_kwh").asDouble())
                .isGreaterThan(efficient.get("curtailed_kwh").asDouble());
    }

    @Test
    void moreCautionCurtailsMore() {
        ToDoubleFunction<Double> curtailedKwh = caution -> replay("--json", "--policy", "twin", "--caution", caution)
                .json()
                .at("/policies/twin/curtailed_kwh")
                .asDouble();

        assertThat(curtailedKwh.applyAsDouble(3.0)).isGreaterThan(curtailedKwh.applyAsDouble(0.5));
    }

    @Test
    void aDivergedIntervalIsCountedAndNeverShownAsAResult() throws IOException {
        Files.writeString(day, "time,2,3\n2025-06-01T09:00,100,90000\n2025-06-01T09:30,100,90000\n");

        CommandRun run = replay("--json", "--out", out);

        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.err()).contains("under none the power flow diverged in 2 of 2 intervals");
        assertThat(run.json().at("/policies/none/v_min_pu").isNull()).isTrue();
        assertThat(run.json().at("/policies/none/violation_intervals").asInt()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --policy | hindsigt | did you mean 'hindsight'
            --fixed-limit | 40 | from 0 to 1
            --caution | -1 | from 0 to 5
            --fairness | fair | efficient or equal-share
            --plant | absent.yaml | absent.yaml
            --out | pom.xml | needs a folder
            """)
    void aBadOptionGetsOneMessage(String option, String value, String cause) {
        CommandRun run = replay(option, value);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err().lines().filter(line -> line.startsWith("error")))
                .singleElement()
                .asString()
                .contains(cause);
        assertThat(run.out()).isEmpty();
    }
}
