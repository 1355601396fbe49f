package org.feedertwin.format.feeder;

import java.nio.file.Path;
import java.util.List;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Feeder;
import org.jspecify.annotations.Nullable;

/**
 * A feeder, and what else its files said.
 *
 * @param notes what was skipped or assumed, one sentence each
 * @param files every file that was read, the one that was named first
 * @param profiles the network file's load shapes
 * @param days the recording that comes with it, as a bundled feeder's does
 */
public record LoadedFeeder(
        Feeder feeder,
        List<String> notes,
        List<Path> files,
        List<NetworkFile.Profile> profiles,
        @Nullable Path days) {
    public LoadedFeeder {
        notes = List.copyOf(notes);
        files = List.copyOf(files);
        profiles = List.copyOf(profiles);
    }

    /** Whether a script of ours could be run after its network file. */
    public boolean isOpenDss() {
        return !feeder.network().balanced()
                && files.stream().noneMatch(file -> FeederLoader.hasExtension(file, ".json"));
    }
}
