package org.feedertwin.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The two ways in which users get the product: the jar alone, and a clone with its launcher. */
class DistributionIT {
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();
    private static final List<String> DEMO =
            List.of("demo", "--intervals", "2", "--speed", "100000", "--http-port", "0", "--mqtt-port", "0");
    private static final List<String> REPLAY = List.of("replay", "ieee33", "--policy", "none", "--json");

    @TempDir
    Path scratch;

    @TempDir
    Path empty;

    /** Runs a program in the empty folder, and gives its standard output. */
    private String run(List<String> program, List<String> arguments) throws Exception {
        Path out = scratch.resolve("out");
        Path err = scratch.resolve("err");
        Process process = new ProcessBuilder(
                        Stream.concat(program.stream(), arguments.stream()).toList())
                .directory(empty.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.waitFor(15, TimeUnit.MINUTES) && process.exitValue() == 0)
                    .as(Files.readString(err))
                    .isTrue();
        } finally {
            process.destroyForcibly();
        }
        return Files.readString(out);
    }

    private void requireDemoAndReplay(String... program) throws Exception {
        assertThat(run(List.of(program), DEMO)).contains("suburb");
        assertThat(new ObjectMapper()
                        .readTree(run(List.of(program), REPLAY))
                        .at("/policies/none/intervals")
                        .asInt())
                .isEqualTo(7 * 48);
    }

    @Test
    void theJarRunsInAnEmptyFolderAndLeavesNothingThere() throws Exception {
        Path jar = Files.copy(Path.of("target", "feedertwin.jar"), empty.resolve("feedertwin.jar"));

        requireDemoAndReplay(JAVA, "-XX:TieredStopAtLevel=1", "-jar", "feedertwin.jar");

        try (Stream<Path> files = Files.list(empty)) {
            assertThat(files).containsExactly(jar);
        }
    }

    @Test
    void theLauncherFindsItsJarFromAnotherFolderAndThroughALink() throws Exception {
        Path checkout = scratch.resolve("a built checkout");
        for (String folder : List.of("src/main", "simulators", "target")) {
            Files.createDirectories(checkout.resolve(folder));
        }
        Files.createFile(checkout.resolve("pom.xml"));
        Files.copy(Path.of("feedertwin"), checkout.resolve("feedertwin"), StandardCopyOption.COPY_ATTRIBUTES);
        Files.copy(Path.of("target", "feedertwin.jar"), checkout.resolve("target/feedertwin.jar"));
        Path link = Files.createSymbolicLink(scratch.resolve("link"), Path.of("a built checkout", "feedertwin"));
        Files.writeString(empty.resolve("mine.csv"), "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n1,2,0.1,0.1,100,10\n");

        String flow = run(List.of(link.toString()), List.of("flow", "mine.csv", "--base-kv", "11", "--json"));

        assertThat(new ObjectMapper().readTree(flow).get("source_kw").asDouble())
                .isBetween(100.0, 101.0);
    }

    @Test
    @Tag("long")
    void theLauncherBuildsAFreshCloneWhenCalledFromAnotherFolder() throws Exception {
        Prerequisites.program("mvn");
        Prerequisites.require(Files.exists(Path.of(".git")), "this is no git checkout");
        Path clone = scratch.resolve("a fresh clone");
        run(
                List.of(Prerequisites.program("git").toString()),
                List.of("clone", "--quiet", Path.of("").toAbsolutePath().toString(), clone.toString()));
        Path link = Files.createSymbolicLink(scratch.resolve("feedertwin"), clone.resolve("feedertwin"));

        requireDemoAndReplay(link.toString());

        assertThat(scratch.resolve("err")).content().as("the second call").doesNotContain("Building");
    }
}
