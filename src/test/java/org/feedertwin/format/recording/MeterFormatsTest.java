package org.feedertwin.format.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Recording;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;

/** Ausgrid's and NEM12's layouts. Expected energies are plain sums of the files' cells. */
class MeterFormatsTest extends RecordingFixture {
    private static Path sample(String name) {
        return Prerequisites.shared("recordings/" + name);
    }

    private static double sum(Path file, Predicate<String> line, int from, int count) throws IOException {
        return Files.readAllLines(file).stream()
                .filter(line)
                .flatMap(row -> Stream.of(row.split(",", -1)).skip(from).limit(count))
                .mapToDouble(Double::parseDouble)
                .sum();
    }

    private static double kwh(double[] halfHourlyKw) {
        return Arrays.stream(halfHourlyKw).sum() / 2;
    }

    private static long halfHoursOn(Recording recording, String day) {
        return recording
                .intervals()
                .filter(interval ->
                        LocalDate.ofInstant(interval.start(), SYDNEY).toString().equals(day))
                .count();
    }

    private static String day(String date, double value, String ending) {
        return "300," + date + ("," + value).repeat(48) + "," + ending;
    }

    @Test
    void ausgridKeepsEveryKilowattHourAcrossBothChangesOfTheClocks() throws IOException {
        Path file = sample("ausgrid-one-customer.csv");
        map("1,,home", "1,GG,shop,0", "1,,roof");
        assertThat(kwh(sunKw(read(file)))).isCloseTo(sum(file, row -> row.contains(",GG,"), 5, 48), within(1e-9));
        map("1,GC,home", "1,CL,home", "1,GG,roof");
        LoadedRecording recording = read(file);
        assertThat(kwh(homeKw(recording)))
                .isCloseTo(sum(file, row -> row.matches(".*,(GC|CL),.*"), 5, 48), within(1e-9));
        assertThat(halfHoursOn(recording, "2012-10-07")).isEqualTo(46);
        assertThat(halfHoursOn(recording, "2013-01-03")).isEqualTo(48);
        assertThat(halfHoursOn(recording, "2013-04-07")).isEqualTo(50);
        assertThat(recording.at("2012-10-07T00:00+10:00", feeder).conditions().loadKw(0))
                .isCloseTo(2 * (1.238 + 0.37), within(1e-12));
        assertThat(recording.at("2012-10-07T03:00+11:00", feeder).conditions().loadKw(0))
                .isCloseTo(2 * (0.794 + 0.119), within(1e-12));
    }

    @Test
    void ausgridSaysWhatItHoldsAndWhereItIsFrom() {
        Path file = sample("ausgrid-one-customer.csv");
        assertThatThrownBy(() -> read(file))
                .hasMessageContaining("1,gc (consumption); 1,gg (generation)")
                .hasMessageContaining("--map");
        map("1,GC,roof");
        assertThatThrownBy(() -> read(file))
                .hasMessageContaining("map.csv:2: 1,gc (consumption) cannot be the power of pv.roof");
        map("1,GG,roof");
        feeder = feeder(ZoneOffset.UTC, 30, "roof");
        assertWarns(read(file), "Ausgrid's times are Sydney's");
    }

    @Test
    void aYearWithFortyEightRowsEveryDayHasNoGap() throws IOException {
        Path file = sample("ausgrid-one-home-year.csv");
        map(",GC,home", ",GC,shop", ",GG,roof");
        LoadedRecording recording = read(file);
        assertThat(recording.count()).isEqualTo(366 * 48);
        assertThat(recording.warnings()).isEmpty();
        assertThat(kwh(homeKw(recording))).isCloseTo(sum(file, row -> row.startsWith("20"), 1, 1) / 2, within(1e-6));
    }

    @Test
    void nem12IsAtUtcPlusTenInSummerToo() throws IOException {
        Path file = sample("nem12-month-solar.csv");
        List<String> lines = Files.readAllLines(file);
        double exported = sum(file, Set.copyOf(lines.subList(2, 33))::contains, 2, 288);
        double imported = sum(file, Set.copyOf(lines.subList(34, 65))::contains, 2, 288);
        map("NMI1234567,,home");
        LoadedRecording net = read(file);
        assertThat(net.first()).isEqualTo(time("2023-03-01T01:00+11:00"));
        assertThat(net.count()).isEqualTo(31 * 48);
        assertThat(kwh(homeKw(net))).isCloseTo(imported - exported, within(1e-9));
        assertWarns(net, "only import and export");
        map("NMI1234567,E1,home", "NMI1234567,B1,roof");
        assertThat(kwh(sunKw(read(file)))).isCloseTo(exported, within(1e-9));
        assertWarns(read(file), "nmi1234567,b1 is export to the grid, not gross PV");
    }

    @Test
    void nem12HasWattHoursAndReactiveChannels() {
        map("NCDE001111,,home", "NDDD001888,,shop");
        Conditions conditions = read(sample("nem12-several-meters.csv"))
                .at("2003-12-04T12:00", feeder)
                .conditions();
        assertThat(conditions.loadKw(0)).isCloseTo(4 * (10 - 10 + 100) / 1000.0, within(1e-12));
        assertThat(conditions.loadKvar(0)).isCloseTo(0.2, within(1e-12));
        assertThat(conditions.loadKw(1)).isCloseTo(-0.08, within(1e-12));
        assertThat(conditions.loadKvar(1)).isCloseTo(-0.2, within(1e-12));
    }

    @Test
    void aVoltageChannelIsNoPower() {
        Path file = sample("nem12-mixed-intervals.csv");
        map("C123,,home");
        assertThat(homeKw(read(file))).startsWith(2 * (9 + 4), 2 * (2 + 1));
        map("C123,V1,home");
        assertThatThrownBy(() -> read(file)).hasMessageContaining("cannot be the power of load.home");
    }

    @Test
    void qualityRecordsAreCountedAndNullsAreGaps() {
        map("CCCC123456,E1,home");
        assertWarns(read(sample("nem12-quality.csv")), "44 substituted");
        LoadedRecording recording = read(
                "200,CCCC123456,E1,1,E1,,,kWh,30,",
                day("20240101", 1, "V,,,"),
                "400,1,2,A,,",
                "400,3,5,N,,",
                "400,6,48,E52,,");
        assertThat(recording.summary().missingIntervals()).isEqualTo(3);
        assertWarns(recording, "43 estimated are used, and 3 marked null");
        assertWarns(recording, "cut short");
    }

    @Test
    void theLaterUpdateOfADayStandsAndAMeterMayChange() {
        map("m,E1,home");
        LoadedRecording recording = read(
                "100,NEM12,202401050000,A,B",
                "200,M,E1,1,E1,,,kWh,30,",
                day("20240101", 2, "A,,,20240104000000,"),
                day("20240101", 9, "E52,,,20240102000000,"),
                "200,M,E1,1,E1,,,Wh,15,",
                "300,20240102" + ",1000".repeat(96) + ",A,,,,",
                "900");
        assertThat(homeKw(recording)).hasSize(96).containsOnly(4);
        assertWarns(recording, "duplicates of a later update: 1 day");
    }

    @Test
    void nem12NamesTheLineAndTheCause() {
        map("m,E1,home");
        String start = "100,NEM12,202401050000,A,B";
        assertRefused(
                ":3: the day has 48 values before its quality flag, but 15-minute intervals make 96",
                start,
                "200,M,E1,1,E1,,,kWh,15,",
                day("20240101", 1, "A"));
        assertRefused(":2: channel 'e1' has the unit 'kVAh'", start, "200,M,E1,1,E1,,,kVAh,30,");
        assertRefused(":2: a 300 record comes before any 200", start, day("20240101", 1, "A"));
        assertRefused(
                ":4: the last interval is 49", start, "200,M,E1,1,E1,,,kWh,30,", day("20240101", 1, "V"), "400,1,49,A");
        assertRefused(":1: 'NEM13' is not NEM12", "100,NEM13,202401050000,A,B");
    }

    @Test
    void ausgridsHalfHoursAreFoundByTheirHeadings() throws IOException {
        Path file = sample("ausgrid-one-customer.csv");
        map("1,GC,home");
        String[] reversed = Files.readAllLines(file).stream()
                .skip(1)
                .map(line -> {
                    List<String> cells = Arrays.asList(line.split(",", -1));
                    Collections.reverse(cells);
                    return String.join(",", cells);
                })
                .toArray(String[]::new);
        assertThat(homeKw(read(reversed))).containsExactly(homeKw(read(file)));
    }

    @Test
    void nem12NeverSetsOffThousands() {
        map("7,E1,home");
        assertThat(homeKw(read("200;7;E1;1;E1;;;kWh;30", "300;20240101" + ";1.250".repeat(48) + ";A", "900")))
                .containsOnly(2.5);
    }
}
