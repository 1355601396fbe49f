package org.feedertwin.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.feedertwin.testing.CommandRows;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code demo} from the jar, as a newcomer runs it. */
class DemoIT {
    @TempDir
    Path folder;

    @Test
    void plainDemoShowsTheSuburbFromTheMorningOnAndLeavesNothingBehind() throws IOException {
        try (var demo = JarProcess.start(folder, "demo", "--http-port", 0, "--mqtt-port", 0)) {
            demo.await(() -> demo.out().lines().count() >= 3);
            assertThat(demo.out().lines().limit(2))
                    .satisfiesExactly(
                            line -> assertThat(line).contains("T06:00", "suburb", "decision 1 "),
                            line -> assertThat(line).contains("T06:30", "decision 2 ", " pu "));
            assertThat(demo.get("/").body()).contains("<title>");
            assertThat(demo.send("PUT", "/api/v1/feeders/suburb/mode", "{\"mode\": \"shadow\"}")
                            .statusCode())
                    .as("no token is configured")
                    .isEqualTo(403);

            assertThat(demo.terminate()).isEqualTo(143);
            assertThat(demo.err()).doesNotContain("WARN", "ERROR", "Exception");
        }
        try (Stream<Path> left = Files.list(folder)) {
            assertThat(left).noneMatch(file -> file.getFileName().toString().startsWith("feedertwin"));
        }
    }

    @Test
    void onTheEuropeanFeederMosquittoSubSeesTheCommandsOfAReplay() throws Exception {
        Path scenario = Prerequisites.shared("scenarios/european-lv").toAbsolutePath();
        List<String> rows = Files.readAllLines(scenario.resolve("fortnight.csv"));
        Path morning = Files.write(
                folder.resolve("morning.csv"),
                Stream.concat(Stream.of(rows.get(0)), rows.stream().skip(20).limit(6))
                        .toList());
        Path heard = folder.resolve("heard");
        int port = Ports.free();
        SortedSet<String> replayed =
                CommandRows.ofReplay(folder.resolve("report"), scenario.resolve("feeder.yaml"), morning);
        Instant end = Instant.parse(replayed.last().split(",", 2)[0]).plusSeconds(1);

        try (var demo = JarProcess.start(
                folder,
                "demo",
                scenario.resolve("feeder.yaml"),
                morning,
                "--speed",
                0,
                "--http-port",
                0,
                "--mqtt-port",
                port)) {
            eventually().ignoreExceptions().untilAsserted(() -> new MqttProbe(port).close());
            Process subscriber = new ProcessBuilder(
                            Prerequisites.program("mosquitto_sub").toString(),
                            "-h",
                            "127.0.0.1",
                            "-p",
                            String.valueOf(port),
                            "-t",
                            "feedertwin/v1/+/command/+")
                    .redirectOutput(heard.toFile())
                    .start();
            try {
                assertThat(demo.awaitExit()).as(demo.err()).isZero();
                assertThat(demo.out()).hasLineCount(7);
                eventually().until(() -> Files.readAllLines(heard).size() >= replayed.size() * 7 / 6);
            } finally {
                subscriber.destroy();
            }
        }
        Stream<JsonNode> commands = Files.readAllLines(heard).stream().map(line -> new CommandRun(0, line, "").json());
        assertThat(CommandRows.of(commands, end)).isEqualTo(replayed);
    }
}
