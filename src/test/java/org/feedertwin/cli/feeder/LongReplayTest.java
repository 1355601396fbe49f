package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.cli.Main;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class LongReplayTest {
    private static final int YEAR = 365 * 48;

    /** The 33-bus feeder's week, over and over. */
    private static Path year(Path folder) throws IOException {
        List<String> week = Files.readAllLines(Path.of("simulators/ieee33/days.csv"));
        Instant start = OffsetDateTime.parse(week.get(1).split(",", 2)[0]).toInstant();
        Path file = folder.resolve("year.csv");
        try (var csv = Files.newBufferedWriter(file)) {
            csv.write(week.get(0) + "\n");
            for (int i = 0; i < YEAR; i++) {
                csv.write(start.plusSeconds(1800L * i) + ","
                        + week.get(1 + i % (week.size() - 1)).split(",", 2)[1] + "\n");
            }
        }
        return file;
    }

    @Test
    void aYearUnderEveryPolicyAndItsReportFitASmallHeap(@TempDir Path folder) throws Exception {
        Path out = folder.resolve("out");
        Process replay = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx64m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "replay",
                        "ieee33",
                        year(folder).toString(),
                        "--out",
                        out.toString())
                .redirectErrorStream(true)
                .start();
        String said = new String(replay.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(replay.waitFor()).as(said).isZero();
        assertThat(said).contains(YEAR + " intervals");
        assertThat(Files.size(out.resolve("report.html"))).isLessThan(2 << 20);
        try (Stream<String> rows = Files.lines(out.resolve("intervals.csv"))) {
            assertThat(rows.count()).isEqualTo(1 + 5 * YEAR);
        }
    }
}
