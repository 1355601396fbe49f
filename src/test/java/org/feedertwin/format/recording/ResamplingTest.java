package org.feedertwin.format.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.RecordingOptions.Labels;
import org.feedertwin.network.Feeder;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResamplingTest extends RecordingFixture {
    private static final Instant START = Instant.parse("2012-01-20T00:00:00Z");
    private static final int MINUTES = 3 * 1440;

    /** Against means that are taken minute by minute, for rows in any order and a store that must use the disk. */
    @ParameterizedTest
    @CsvSource({
        "1,1,30,KW,START", "5,5,30,KWH,END", "15,15,30,KWH,START", "10,10,15,KW,END", "60,60,30,KWH,END",
        "30,30,5,KW,START", "30,5,30,KWH,START", "5,30,15,KWH,END", "30,15,60,KWH,END", "15,60,30,KW,START"
    })
    void keepsEnergyAtAnyStep(int firstStep, int laterStep, int interval, Unit written, Labels labelled) {
        var random = new Random(firstStep * 100L + interval);
        double[] kwByMinute = new double[MINUTES];
        List<String> rows = new ArrayList<>();
        for (int minute = 0; minute < MINUTES; ) {
            int length = minute < 1440 ? firstStep : laterStep;
            double kw = 5 * random.nextDouble();
            Arrays.fill(kwByMinute, minute, minute + length, kw);
            Instant label = START.plusSeconds(60L * (labelled == Labels.END ? minute + length : minute));
            rows.add(label + ",home," + (written == Unit.KWH ? kw * length / 60 : kw));
            minute += length;
        }
        Collections.shuffle(rows, random);
        feeder = feeder(SYDNEY, interval, "roof");
        unit = written;
        labels = labelled;
        Path file = TextFiles.write(folder, "r.csv", "time,device,value\n" + String.join("\n", rows));

        LoadedRecording recording = Recordings.read(file, feeder, options(), new SampleStore(500));

        double[] expected = IntStream.range(0, MINUTES / interval)
                .mapToDouble(k -> Arrays.stream(kwByMinute, k * interval, (k + 1) * interval)
                                .sum()
                        / interval)
                .toArray();
        assertThat(recording.first()).isEqualTo(START);
        assertThat(homeKw(recording)).containsExactly(expected, within(1e-12));
        assertThat(recording.warnings()).noneMatch(warning -> warning.startsWith("Gaps"));
    }

    @Test
    void aPartlyReadIntervalHasTheMeanOfWhatWasRead() {
        LoadedRecording recording =
                read("time,home (kWh)", "2012-01-20 12:00,1", "2012-01-20 12:15,2", "2012-01-20 12:30,1");
        assertThat(homeKw(recording)).containsExactly(6, 4);
        assertWarns(recording, "only part of an interval");
    }

    /** Each true half hour has its own number, written by the wall clock with no offset. */
    @ParameterizedTest
    @CsvSource({
        "Australia/Sydney,2012-10-07,46", "Australia/Sydney,2013-04-07,50", "Europe/London,2023-03-26,46",
        "America/New_York,2023-11-05,50", "America/Santiago,2023-04-01,50", "Australia/Lord_Howe,2023-04-02,49"
    })
    void aDayOnWhichTheClocksChangeHasEveryHalfHourOnce(ZoneId zone, LocalDate day, int halfHours) {
        feeder = feeder(zone, 30, "roof");
        Instant midnight = day.atStartOfDay(zone).toInstant();
        for (String form : List.of("start", "start, newest first", "end by the new clock", "end by the old clock")) {
            labels = form.startsWith("end") ? Labels.END : Labels.START;
            List<String> rows = new ArrayList<>();
            for (int k = 0; k < halfHours; k++) {
                Instant start = midnight.plusSeconds(1800L * k);
                LocalDateTime label = form.contains("old")
                        ? LocalDateTime.ofInstant(start, zone).plusMinutes(30)
                        : LocalDateTime.ofInstant(start.plusSeconds(labels == Labels.END ? 1800 : 0), zone);
                rows.add(form.contains("newest") ? 0 : rows.size(), label + "," + k);
            }
            LoadedRecording recording = read("time,home", String.join("\n", rows));
            assertThat(recording.first()).as(form).isEqualTo(midnight);
            assertThat(homeKw(recording))
                    .as(form)
                    .containsExactly(
                            IntStream.range(0, halfHours).asDoubleStream().toArray());
            assertThat(recording.summary().missingIntervals()
                            + recording.summary().duplicates())
                    .as(form)
                    .isZero();
        }
    }

    @Test
    void aReadingInTheSkippedHourShowsThatTheFileKeepsStandardTime() {
        String[] lines = {"time,home", "2012-10-07 01:30,1", "2012-10-07 02:00,2", "2012-10-07 02:30,3"};
        assertRefused(":3: 2012-10-07T02:00 has a reading, but in Australia/Sydney the clocks skipped", lines);
        assertRefused("give --timezone +10:00", lines);
        timezone = ZoneOffset.ofHours(10);
        assertThat(homeKw(read(lines))).containsExactly(1, 2, 3);
    }

    @Test
    void aRepeatedHourThatIsGivenOnceStandsForBoth() {
        String[] lines = {
            "time,home", "2013-04-07 01:30,1", "2013-04-07 02:00,2", "2013-04-07 02:30,4", "2013-04-07 03:00,5"
        };
        assertThat(homeKw(read(lines))).containsExactly(1, 2, 4, 2, 4, 5);
        assertWarns(read(lines), "is in the file once");
        unit = Unit.KWH;
        assertThat(homeKw(read(lines))).containsExactly(2, 2, 4, 2, 4, 10);
    }

    @Test
    void aCurveScalesEveryLoadOverADay() {
        feeder = feeder(SYDNEY, 480, "roof");
        feeder = new Feeder("f", feeder.network(), feeder.devices(), feeder.rules(), Feeder.Site.UNKNOWN);
        LoadedRecording curve = read("period,p_pu,q_pu,pv_pu", "2,1,0.5,0.8", "1,0.5,0.1,0");
        assertThat(homeKw(curve)).containsExactly(new double[] {1, 1.5, 2}, within(1e-12));
        assertThat(each(curve, conditions -> conditions.loadKvar(0)))
                .containsExactly(new double[] {0.1, 0.3, 0.5}, within(1e-12));
        assertThat(sunKw(curve)).containsExactly(new double[] {0, 4, 8}, within(1e-12));
        assertThat(curve.at("2031-07-09T17:00", feeder).conditions().loadKw(0)).isCloseTo(2, within(1e-12));
        assertRefused(":3: period 3 stands where 2 should", "period,p_pu", "1,1", "3,1");
    }

    @Test
    void loadShapesPlayForAsLongAsTheLongest() {
        double[] quarters = {1, 2, 3, 4};
        double[] hours = {1, 0.5};
        List<NetworkFile.Profile> profiles = List.of(
                new NetworkFile.Profile(NetworkFile.Target.LOAD, 0, Duration.ofMinutes(15), 2, 0, quarters, quarters),
                new NetworkFile.Profile(NetworkFile.Target.DEVICE, 0, Duration.ofHours(1), 8, 0, hours, hours));
        LoadedRecording shapes = Recordings.own(new LoadedFeeder(feeder, List.of(), List.of(folder), profiles, null));
        assertThat(shapes.first()).isEqualTo(time("2023-01-01T00:00+11:00"));
        assertThat(homeKw(shapes)).containsExactly(3, 7, 3, 7);
        assertThat(sunKw(shapes)).containsExactly(8, 8, 4, 4);
    }
}
