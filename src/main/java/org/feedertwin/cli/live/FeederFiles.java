package org.feedertwin.cli.live;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemLoopException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.cli.option.FeederOptions;
import org.feedertwin.format.InputException;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.network.Source;
import org.feedertwin.service.FeederSources;

/** The feeders named on a command line, where a folder stands for every {@code feeder.yaml} below it. */
final class FeederFiles implements FeederSources {
    private static final int DEEPEST = 12;

    private final List<String> names;
    private final FeederOptions options;

    /** Settled once, so that a folder which is away for a while is not taken for a missing feeder. */
    private final Set<String> folders;

    FeederFiles(List<String> names, FeederOptions options) {
        this.names = List.copyOf(names);
        this.options = options;
        folders = names.stream().filter(FeederFiles::isFolder).collect(Collectors.toSet());
    }

    private static boolean isFolder(String name) {
        FeederLoader.locate(name);
        return Files.isDirectory(Path.of(name))
                && (!FeederLoader.bundledNames().contains(name) || Files.exists(Path.of(name, FeederLoader.FILE_NAME)));
    }

    @Override
    public List<Source> find() {
        List<Source> sources = new ArrayList<>();
        for (String name : names) {
            if (folders.contains(name)) {
                below(Path.of(name)).forEach(file -> sources.add(new Source(file.toString(), false)));
            } else {
                sources.add(new Source(name, true));
            }
        }
        return sources.stream().distinct().toList();
    }

    private static List<Path> below(Path folder) {
        List<Path> found = new ArrayList<>();
        try {
            search(folder, DEEPEST, found);
        } catch (IOException e) {
            throw new InputException(folder, "cannot be searched for feeders: " + e);
        }
        if (found.isEmpty()) {
            throw new InputException(folder, "there is no " + FeederLoader.FILE_NAME + " below this folder");
        }
        return found.stream().sorted().toList();
    }

    /** Kubernetes keeps a mounted volume's real files in hidden folders, and only root may open a disk's lost+found. */
    private static void search(Path folder, int depth, List<Path> found) throws IOException {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                String name = entry.getFileName().toString();
                if (name.equals(FeederLoader.FILE_NAME)) {
                    found.add(entry);
                } else if (depth > 1
                        && !name.startsWith(".")
                        && !name.equals("lost+found")
                        && Files.isDirectory(entry)) {
                    if (Files.isSymbolicLink(entry) && folder.toRealPath().startsWith(entry.toRealPath())) {
                        throw new FileSystemLoopException(entry.toString());
                    }
                    search(entry, depth - 1, found);
                }
            }
        } catch (DirectoryIteratorException e) {
            throw e.getCause();
        }
    }

    @Override
    public Loaded load(Source source) {
        LoadedFeeder loaded = options.load(source.name());
        return new Loaded(loaded.feeder(), loaded.files());
    }
}
