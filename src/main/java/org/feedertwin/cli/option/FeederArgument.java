package org.feedertwin.cli.option;

import org.feedertwin.format.feeder.LoadedFeeder;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** FEEDER as a command's first parameter. */
public final class FeederArgument {
    public static final String DESCRIPTION =
            "A feeder.yaml, a network file (OpenDSS, MATPOWER .m, a branch table .csv, or .json of power-grid-model or pandapower), or a bundled feeder's name.";

    @Parameters(index = "0", paramLabel = "FEEDER", description = DESCRIPTION)
    private String name;

    @Mixin
    private FeederOptions options;

    /** Loads the feeder, and warns of what was skipped or assumed. */
    public LoadedFeeder load() {
        return options.load(name);
    }

    public LoadedFeeder loadWithoutControls() {
        return options.loadWithoutControls(name);
    }

    public LoadedFeeder loadQuietly() {
        return options.loadQuietly(name);
    }
}
