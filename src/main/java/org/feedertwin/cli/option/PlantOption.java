package org.feedertwin.cli.option;

import java.nio.file.Path;
import org.feedertwin.format.PlantFile;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.plant.PlantSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option of every command that runs a simulated feeder. */
public final class PlantOption {

    @Option(
            names = "--plant",
            paramLabel = "FILE",
            description = "YAML that makes the simulated feeder imperfect, such as simulators/rough-plant.yaml.")
    private @Nullable Path file;

    public PlantSettings settings(Feeder feeder) {
        return file == null ? PlantSettings.PERFECT : PlantFile.read(file, feeder);
    }
}
