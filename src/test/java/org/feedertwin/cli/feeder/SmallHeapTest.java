package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntFunction;
import org.feedertwin.cli.Main;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A script within the stated limits is read, or refused in one line, whatever the heap. */
@Tag("long")
class SmallHeapTest {

    @TempDir
    Path folder;

    private String flow(String heap, int status, int lines, IntFunction<String> line) throws Exception {
        Path script = folder.resolve("large.dss");
        try (var text = Files.newBufferedWriter(script)) {
            text.write("New Circuit.c basekv=11 bus1=b0 ! in \u03a9\nNew Load.a bus1=b0 kv=11 kw=7\n");
            for (int k = 1; k <= lines; k++) {
                text.write(line.apply(k) + "\n");
            }
        }
        Process flow = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx" + heap,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "flow",
                        script.toString())
                .redirectErrorStream(true)
                .start();
        String said = new String(flow.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(flow.waitFor()).as(said).isEqualTo(status);
        return said;
    }

    @Test
    void aHundredMegabytesOfTextFitHalfAGigabyte() throws Exception {
        assertThat(flow("512m", 0, 1_000_000, k -> "! " + "x".repeat(97))).contains("7.000 kW");
    }

    /** The smaller is read, but its random meshes fill the factors in. */
    @ParameterizedTest
    @CsvSource({"200000, reading it takes more than", "3000, this job takes more than"})
    void aNetworkThatDoesNotFitIsToldHowToGetMore(int buses, String message) throws Exception {
        var random = new Random(1);

        String said = flow(
                "40m",
                2,
                2 * buses,
                k -> "New Line.l" + k + " bus1=b" + (k + 1) / 2 + " bus2=b" + random.nextInt((k + 1) / 2));

        assertThat(said).contains(message, "-Xmx").doesNotContain("OutOfMemoryError");
    }
}
