package org.feedertwin.testing;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;

/** What some tests need beyond a JDK. When it is absent they skip with the reason, and under CI they fail. */
public final class Prerequisites {
    private Prerequisites() {}

    /** A file or folder of the reference data, such as {@code opendss/ieee13}. */
    public static Path shared(String relative) {
        Path path = Path.of(System.getenv().getOrDefault("FEEDERTWIN_REFERENCE_DATA", "../shared/data"), relative);
        require(Files.exists(path), "the reference data " + path + " is absent; see docs/references.md");
        return path;
    }

    /** An installed program, such as {@code mosquitto}. */
    public static Path program(String name) {
        String folders = System.getenv().getOrDefault("PATH", "") + File.pathSeparator + "/usr/sbin";
        Optional<Path> found = Stream.of(folders.split(File.pathSeparator))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        require(found.isPresent(), name + " is not installed");
        return found.orElseThrow();
    }

    public static void require(boolean present, String reason) {
        if (present) {
            return;
        }
        if (Boolean.parseBoolean(System.getenv("CI"))) {
            Assertions.fail(reason);
        }
        System.err.println("Skipped: " + reason);
        Assumptions.abort(reason);
    }
}
