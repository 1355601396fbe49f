package org.feedertwin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedertwin.testing.CommandRun;
import org.junit.jupiter.api.Test;

/** The JSON of {@code flow}, {@code solve} and {@code check} may gain fields, but keeps those of version 0.1.0. */
class JsonCompatibilityTest {
    private static final Path FIXTURES = Path.of("src", "test", "resources", "compatibility", "commands");
    private static final Path FEEDER = FIXTURES.resolve("feeder.yaml");
    private static final Path NOON = FIXTURES.resolve("noon.csv");

    /** Fields whose type is promised, but not their value. */
    private static final Set<String> FREE =
            Set.of("solve_ms", "passes", "model_error_pct", "notes", "warnings", "files");

    private static void assertKeeps(String fixture, CommandRun run) throws IOException {
        assertThat(run.status()).as(run.err()).isZero();
        assertKeeps("", new ObjectMapper().readTree(FIXTURES.resolve(fixture).toFile()), run.json());
    }

    private static void assertKeeps(String path, JsonNode then, JsonNode now) {
        assertThat(now.getNodeType()).as(path).isEqualTo(then.getNodeType());
        if (FREE.contains(path.substring(path.lastIndexOf('/') + 1))) {
            return;
        }
        if (then.isObject()) {
            then.fieldNames().forEachRemaining(name -> assertKeeps(path + "/" + name, then.get(name), now.path(name)));
        } else if (then.isArray()) {
            assertThat(now.size()).as(path).isEqualTo(then.size());
            IntStream.range(0, then.size()).forEach(k -> assertKeeps(path + "/" + k, then.get(k), now.get(k)));
        } else if (then.isFloatingPointNumber()) {
            assertThat(now.asDouble()).as(path).isCloseTo(then.asDouble(), within(1e-3));
        } else {
            assertThat(now).as(path).isEqualTo(then);
        }
    }

    @Test
    void flow() throws IOException {
        assertKeeps("flow.json", CommandRun.of("flow", FEEDER, "--readings", NOON, "--json"));
    }

    @Test
    void solve() throws IOException {
        assertKeeps("solve.json", CommandRun.of("solve", FEEDER, "--readings", NOON, "--json"));
    }

    @Test
    void check() throws IOException {
        assertKeeps("check.json", CommandRun.of("check", FEEDER, NOON, "--json"));
    }

    @Test
    void flowStillReadsWhatSolveWrote() throws IOException {
        Path setpoints = FIXTURES.resolve("solve.json");
        JsonNode flow = CommandRun.of("flow", FEEDER, "--readings", NOON, "--setpoints", setpoints, "--json")
                .json();
        JsonNode solve = new ObjectMapper().readTree(setpoints.toFile());
        assertThat(flow.get("v_max_pu").asDouble())
                .isCloseTo(solve.get("v_max_pu").asDouble(), within(1e-6));
        assertThat(flow.get("loss_kw").asDouble())
                .isCloseTo(solve.get("loss_kw").asDouble(), within(1e-6));
    }
}
