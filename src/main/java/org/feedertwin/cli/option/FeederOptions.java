package org.feedertwin.cli.option;

import org.feedertwin.cli.print.Output;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** How a feeder is loaded, for commands that take none, one or several. */
public final class FeederOptions {
    @Spec
    private CommandSpec command;

    @Option(names = "--base-kv", paramLabel = "KV", description = "The line-to-line voltage of a bare branch table.")
    private @Nullable Double baseKv;

    /** Loads the feeder, and warns of what was skipped or assumed. */
    public LoadedFeeder load(String feeder) {
        return warned(loadQuietly(feeder));
    }

    LoadedFeeder loadWithoutControls(String feeder) {
        return warned(FeederLoader.loadWithoutControls(FeederLoader.locate(feeder), baseKv));
    }

    private LoadedFeeder warned(LoadedFeeder loaded) {
        Output.warn(command.commandLine().getErr(), loaded.notes());
        return loaded;
    }

    LoadedFeeder loadQuietly(String feeder) {
        return FeederLoader.load(FeederLoader.locate(feeder), baseKv);
    }
}
