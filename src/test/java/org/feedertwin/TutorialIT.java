package org.feedertwin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the shell blocks of docs/tutorial.md as they are written, but for free ports. */
class TutorialIT {
    private static final Pattern SHELL_BLOCK = Pattern.compile("(?s)```sh\n(.*?)```");
    private static final String LIVE_HEADING = "## 6. Go live";

    @TempDir
    static Path checkout;

    private static String tutorial;
    private static String offlineOutput;

    @BeforeAll
    static void followItUpToTheReplay() throws Exception {
        tutorial = Files.readString(Path.of("docs", "tutorial.md"));
        Files.createSymbolicLink(
                checkout.resolve("simulators"), Path.of("simulators").toAbsolutePath());
        Path launcher = Files.writeString(
                checkout.resolve("feedertwin"),
                "#!/bin/sh\nexec '%s' -XX:+UseSerialGC -jar '%s' \"$@\"\n"
                        .formatted(
                                Path.of(System.getProperty("java.home"), "bin", "java"),
                                Path.of("target", "feedertwin.jar").toAbsolutePath()));
        assertThat(launcher.toFile().setExecutable(true)).isTrue();
        offlineOutput = run(tutorial.substring(0, tutorial.indexOf(LIVE_HEADING)), checkout);
    }

    @Test
    void theReplayEndsInAReport() {
        assertThat(offlineOutput).contains("twin", "hindsight");
        assertThat(checkout.resolve("my-feeder/noon.json")).content().contains("optimal");
        assertThat(checkout.resolve("my-feeder/report/report.html")).content().contains("pv_home84");
    }

    @Test
    void theLiveTwinCommandsAndItsHistoryIsExported() throws Exception {
        String live = tutorial.substring(tutorial.indexOf(LIVE_HEADING))
                .replace("mosquitto -p", Prerequisites.program("mosquitto") + " -p")
                .replace("mosquitto_sub", Prerequisites.program("mosquitto_sub").toString())
                .replaceAll("\\b1884\\b", String.valueOf(Ports.free()))
                .replaceAll("\\b8081\\b", String.valueOf(Ports.free()));
        assertThat(run(live, checkout.resolve("my-feeder"))).contains("\"device\":\"pv_home1\"", "\"p_limit_kw\"");
        assertThat(checkout.resolve("my-feeder/stored.csv")).content().contains("2025-11-03T12:00:00+10:30,pv_home1,");
    }

    private static String run(String page, Path folder) throws Exception {
        String script =
                SHELL_BLOCK.matcher(page).results().map(block -> block.group(1)).collect(Collectors.joining());
        Path output = Files.createTempFile(checkout, "output", ".log");
        // The trap ends what a failed script started in the background.
        ProcessBuilder shell = new ProcessBuilder(
                        Prerequisites.program("sh").toString(),
                        "-ec",
                        "broker= twin=; trap 'kill $broker $twin 2>/dev/null || true' EXIT\n" + script
                                + "broker= twin=")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        shell.environment().merge("PATH", checkout.toString(), (path, added) -> added + File.pathSeparator + path);
        Process process = shell.start();
        if (!process.waitFor(10, TimeUnit.MINUTES)) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
        }
        assertThat(process.waitFor()).as(Files.readString(output)).isZero();
        return Files.readString(output);
    }
}
