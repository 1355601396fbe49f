package org.feedertwin.cli.live;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a command finds what {@code serve} has stored. */
final class DataOption {

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "That of serve (FEEDERTWIN_DATA, or ./" + ServeCommand.USUAL_DATA + ").")
    private @Nullable Path data;

    Path folder() {
        return data != null ? data : Path.of(Configuration.value("data").orElse(ServeCommand.USUAL_DATA));
    }
}
