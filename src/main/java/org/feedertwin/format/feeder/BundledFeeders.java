package org.feedertwin.format.feeder;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.feedertwin.format.TextFile;

/** The feeders of {@code simulators/}, read in place from the jar or the class path. */
final class BundledFeeders {
    private static final String FOLDER = "simulators";

    /** Found on first use. A jar stays open, since recordings are read from it later. */
    private static final List<Path> ROOTS = roots();

    private BundledFeeders() {}

    /** Each feeder's {@code feeder.yaml}, by its name. */
    static SortedMap<String, Path> all() {
        SortedMap<String, Path> feeders = new TreeMap<>();
        for (Path root : ROOTS) {
            try (Stream<Path> folders = Files.list(root)) {
                folders.filter(folder -> Files.isRegularFile(folder.resolve(FeederLoader.FILE_NAME)))
                        .forEach(folder ->
                                feeders.putIfAbsent(TextFile.nameOf(folder), folder.resolve(FeederLoader.FILE_NAME)));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return feeders;
    }

    private static List<Path> roots() {
        List<Path> roots = new ArrayList<>();
        try {
            for (URL url :
                    Collections.list(BundledFeeders.class.getClassLoader().getResources(FOLDER))) {
                if (url.openConnection() instanceof JarURLConnection entry) {
                    Path jar = Path.of(entry.getJarFileURL().toURI());
                    roots.add(FileSystems.newFileSystem(jar).getPath(FOLDER));
                } else {
                    roots.add(Path.of(url.toURI()));
                }
            }
        } catch (IOException | URISyntaxException e) {
            throw new IllegalStateException("the bundled feeders cannot be opened", e);
        }
        return List.copyOf(roots);
    }
}
