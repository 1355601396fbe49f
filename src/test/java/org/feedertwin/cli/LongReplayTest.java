package org.feedertwin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class LongReplayTest {
    private static final int TEN_YEARS = 3650 * 48;

    /** The suburb's week, over and over. */
    private static Path tenYears(Path folder) throws IOException {
        List<String> week = Files.readAllLines(Path.of("simulators/suburb/days.csv"));
        Instant start = OffsetDateTime.parse(week.get(1).split(",", 2)[0]).toInstant();
        Path file = folder.resolve("ten-years.csv");
        try (var csv = Files.newBufferedWriter(file)) {
            csv.write(week.get(0) + "\n");
            for (int i = 0; i < TEN_YEARS; i++) {
                csv.write(start.plusSeconds(1800L * i) + ","
                        + week.get(1 + i % (week.size() - 1)).split(",", 2)[1] + "\n");
            }
        }
        return file;
    }

    @Test
    void tenYearsAndTheirReportFitASmallHeap(@TempDir Path folder) throws Exception {
        Path out = folder.resolve("out");
        Process replay = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx128m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "replay",
                        "suburb",
                        tenYears(folder).toString(),
                        "--policy",
                        "none,fixed-limit",
                        "--out",
                        out.toString())
                .redirectErrorStream(true)
                .start();
        String said = new String(replay.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(replay.waitFor()).as(said).isZero();
        assertThat(said).contains(TEN_YEARS + " intervals");
        assertThat(Files.size(out.resolve("report.html"))).isLessThan(1 << 20);
        try (Stream<String> rows = Files.lines(out.resolve("intervals.csv"))) {
            assertThat(rows.count()).isEqualTo(1 + 2 * TEN_YEARS);
        }
    }
}
