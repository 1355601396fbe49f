package org.feedertwin.format.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TelemetryJsonTest {
    private static final ZoneId SYDNEY = ZoneId.of("Australia/Sydney");
    private static final Topic OF_PV7 = new Topic("lv", Topic.Kind.TELEMETRY, "pv7");
    private static final Topic OF_FEEDER = Topic.of("lv", Topic.Kind.TELEMETRY);
    private static final Instant NOON = Instant.parse("2012-01-01T01:00:00Z");

    /** Single quotes stand for double ones. */
    private static byte[] json(String text) {
        return text.replace('\'', '"').getBytes(StandardCharsets.UTF_8);
    }

    private static DecodedPayload read(Topic topic, String text) {
        return TelemetryJson.read(topic, json(text), SYDNEY);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2012-01-01T12:00:00+11:00",
                "2012-01-01T01:00:00.000Z",
                "2012-01-01T12:00",
                "2012-01-01 12:00:00",
                "2012-01-01T12:00:00+1100",
                "2012-01-01T12:00+11",
                "2012-01-01T12:00+11:00[Australia/Sydney]"
            })
    void readsTimesAsDevicesWriteThem(String start) {
        DecodedPayload read =
                read(OF_PV7, "\uFEFF{'start': '" + start + "', 'p_kw': 3, 'q_kvar': null, 'vendor': {'a': [1]}}");

        assertThat(read).isEqualTo(new DecodedPayload(List.of(Reading.Power.of("pv7", NOON, 3)), null, List.of()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    ``                                                        | not JSON: the payload is empty
                    hello                                                     | not JSON: Unrecognized token
                    {'start': '2012-01-01T12:00', 'p_kw': 1} {}               | not JSON: Trailing token
                    {'start': '2012-01-01T12:00', 'p_kw': NaN}                | not JSON
                    {'start': '2012-01-01T12:00', 'p_kw': 1, 'p_kw': 2}       | Duplicate field 'p_kw'
                    3                                                         | expected a JSON object
                    null                                                      | expected a JSON object
                    {'p_kw': 1}                                               | 'start' is missing
                    {'start': '2012-01-01T12:00'}                             | 'p_kw' is missing
                    {'start': '2012-01-01T12:00', 'p_kw': '1'}                | 'p_kw' must be a finite number, not the string '1'
                    {'start': '2012-01-01T12:00', 'p_kw': 1e999}              | 'p_kw' must be a finite number
                    {'start': 1325379600, 'p_kw': 1}                          | 'start' must be a string
                    {'start': 'noon', 'p_kw': 1}                              | ISO 8601
                    {'start': '2012-02-30T12:00Z', 'p_kw': 1}                 | ISO 8601
                    {'start': '+999999999-12-31T23:59Z', 'p_kw': 1}           | from 1900 to 2200
                    {'start': '2012-04-01T02:30', 'p_kw': 1}                  | comes twice in Australia/Sydney
                    {'start': '2012-10-07T02:30', 'p_kw': 1}                  | does not exist in Australia/Sydney
                    {'start': '2012-01-01T12:00', 'tap': 1.5}                 | 'tap' must be a whole number
                    {'start': '2012-01-01T12:00', 'tap': 4294967297}          | 'tap' must be a whole number
                    {'start': '2012-01-01T12:00', 'steps': [1]}               | an array of true and false
                    {'start': '2012-01-01T12:00', 'p_kw': 1, 'closed': true}  | not p_kw, closed
                    {'start': '2012-01-01T12:00', 'p_kw': 1, 'device': 'pv8'} | speaks for device 'pv8'
                    {'start': '2012-01-01T12:00', 'p_kw': 1, 'feeder': 'mv'}  | speaks for feeder 'mv'
                    [{'start': '2012-01-01T12:00', 'p_kw': 1, 'device': 'x'}] | item 1: the payload speaks for device 'x'
                    {'first_interval': '2012-01-01T12:00'}                    | 'start' is missing
                    """)
    void refusesWithTheCause(String payload, String reason) {
        DecodedPayload read = read(OF_PV7, payload);

        assertThat(read.readings()).isEmpty();
        assertThat(read.firstInterval()).isNull();
        assertThat(read.faults()).singleElement().asString().contains(reason);
    }

    @Test
    void keepsToTheStatedSizeAndDepth() {
        String reading = "{'start': '2012-01-01T12:00', 'p_kw': 1, 'x': %s}";
        String small = reading.formatted(0);
        String largest = small + " ".repeat(Payloads.MAX_BYTES - small.length());
        int inner = Payloads.MAX_DEPTH - 1;

        assertThat(read(OF_PV7, largest).readings()).hasSize(1);
        assertThat(read(OF_PV7, largest + " ").faults())
                .singleElement()
                .asString()
                .contains("more than the 524288");
        assertThat(read(OF_PV7, reading.formatted("[".repeat(inner) + "]".repeat(inner)))
                        .readings())
                .hasSize(1);
        assertThat(read(OF_PV7, "[".repeat(100_000)).faults())
                .singleElement()
                .asString()
                .contains("more than 16 deep");
    }

    @Test
    void aBadItemCostsOnlyItself() {
        DecodedPayload read = read(
                OF_FEEDER,
                "[{'device': 'PV7', 'start': '2012-01-01T12:00', 'p_kw': 1}, {'start': '2012-01-01T12:00', 'p_kw': 2}]");

        assertThat(read.readings()).containsExactly(Reading.Power.of("pv7", NOON, 1));
        assertThat(read.faults()).containsExactly("item 2: 'device' is missing");
    }

    @Test
    void addressingWritesTheTopicsDeviceAndRefusesAnother() {
        byte[] addressed = TelemetryJson.addressed(
                OF_PV7, json("{'start': '2012-01-01T12:00', 'p_kw': 1, 'first_interval': 'x'}"));

        assertThat(TelemetryJson.read(OF_FEEDER, addressed, SYDNEY).readings())
                .containsExactly(Reading.Power.of("pv7", NOON, 1));
        assertThatThrownBy(() -> TelemetryJson.addressed(OF_PV7, json("{'device': 'pv8'}")))
                .isInstanceOf(MessageException.class);
    }

    @Test
    void everyNumberSurvivesExactly() {
        var random = new Random(1);
        List<Reading> readings = IntStream.range(0, 500)
                .<Reading>mapToObj(i ->
                        Reading.Power.of("m" + i, NOON, random.nextGaussian() * Math.pow(10, random.nextInt(20) - 10)))
                .toList();

        assertThat(TelemetryJson.read(OF_FEEDER, TelemetryJson.write(readings), SYDNEY)
                        .readings())
                .isEqualTo(readings);
    }

    @Test
    void noDamageToAPayloadMakesItThrow() {
        byte[] sound =
                json("[{'device': 'pv7', 'start': '2012-01-01T12:00+11:00', 'p_kw': 3.1, 'v_phase_volts': [1e2]}]");
        var random = new Random(2);
        for (int trial = 0; trial < 2000; trial++) {
            byte[] damaged = sound.clone();
            for (int hits = 1 + random.nextInt(4); hits > 0; hits--) {
                damaged[random.nextInt(trial % 2 == 0 ? 4 : damaged.length)] =
                        (byte) (random.nextInt(3) == 0 ? 0 : random.nextInt());
            }
            DecodedPayload read = TelemetryJson.read(OF_FEEDER, damaged, SYDNEY);

            assertThat(read.readings().size() + read.faults().size()).isPositive();
        }
    }
}
