package org.feedertwin.format.recording;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.cli.Main;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LongRecordingTest {
    private static final int LOADS = 100;
    private static final int HALF_HOURS = 3653 * 48;

    /** One device after another is the order that a reader can least easily stream. */
    @Test
    @Tag("long")
    void tenYearsOfAHundredDevicesFitInASmallHeap(@TempDir Path folder) throws IOException, InterruptedException {
        String branches = IntStream.rangeClosed(1, LOADS)
                .mapToObj(bus -> "0," + bus + ",0.1,0.1,1,0\n")
                .collect(Collectors.joining("", "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n", ""));
        Path network = TextFiles.write(folder, "net.csv", branches);
        Path readings = folder.resolve("readings.csv");
        try (Writer out = Files.newBufferedWriter(readings)) {
            out.write("time,device,p_kw,q_kvar\n");
            for (int load = 1; load <= LOADS; load++) {
                for (int k = 0; k < HALF_HOURS; k++) {
                    out.write(Instant.ofEpochSecond(1_262_304_000 + 1800L * k) + "," + load + "," + k % 2 + ",0.1\n");
                }
            }
        }
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process check = new ProcessBuilder(
                        java,
                        "-Xmx256m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "check",
                        network.toString(),
                        readings.toString(),
                        "--base-kv",
                        "11",
                        "--json")
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        JsonNode recording = new ObjectMapper().readTree(check.getInputStream()).path("recording");

        assertThat(check.waitFor()).isZero();
        assertThat(recording.get("intervals").asInt()).isEqualTo(HALF_HOURS);
        assertThat(recording.get("devices"))
                .hasSize(LOADS)
                .allMatch(device -> device.get("energy_kwh").asDouble() == HALF_HOURS / 4.0);
    }
}
