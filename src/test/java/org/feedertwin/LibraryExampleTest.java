package org.feedertwin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryExampleTest {
    /** The project's own classes and resources, and the dependencies that are not optional. */
    private static final Pattern LIBRARY = Pattern.compile(
            ".*(jspecify|ojalgo|fastcsv|jackson-(core|databind|annotations|dataformat-yaml)|snakeyaml|uplot)-[\\d.]+\\.jar");

    @Test
    void theExampleRunsWithoutTheServicesDependencies(@TempDir Path folder) throws Exception {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> Files.isDirectory(Path.of(entry))
                        || LIBRARY.matcher(entry).matches())
                .collect(Collectors.joining(File.pathSeparator));
        Path output = folder.resolve("output");
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-Duser.language=en",
                        "-cp",
                        classPath,
                        "examples/library/src/main/java/example/Example.java")
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        int status = process.waitFor();
        assertThat(Files.readString(output))
                .containsPattern("Left alone: 1\\.1[1-9]")
                .contains("Dispatched: 1.1000 pu, OPTIMAL")
                .containsPattern("Commanded: pv1 at most [\\d.]+ kW from 2025-11-03T02:00:00Z");
        assertThat(status).isZero();
    }
}
