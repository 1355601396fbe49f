package org.feedertwin.cli.live;

import java.util.Objects;
import org.feedertwin.format.InputException;
import org.feedertwin.twin.TwinSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how time passes for a live command, and when it ends. */
final class RunOptions {
    @Option(
            names = "--clock",
            paramLabel = "wall|event",
            description = "What sets the time: this machine (serve's default), or the readings (that of the others).")
    private TwinSettings.@Nullable Clock clock;

    @Option(names = "--intervals", paramLabel = "N", description = "Stop after N intervals.")
    private long intervals = Long.MAX_VALUE;

    TwinSettings.Clock clock(TwinSettings.Clock usual) {
        return Objects.requireNonNullElse(clock, usual);
    }

    long intervals() {
        if (intervals < 1) {
            throw new InputException("--intervals must be at least 1, not " + intervals);
        }
        return intervals;
    }
}
