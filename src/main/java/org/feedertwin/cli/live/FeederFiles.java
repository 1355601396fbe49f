package org.feedertwin.cli.live;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.cli.option.FeederOptions;
import org.feedertwin.format.InputException;
import org.feedertwin.format.TextFile;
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
        try (Stream<Path> files = Files.walk(folder, DEEPEST, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> found = files.filter(file -> file.endsWith(FeederLoader.FILE_NAME))
                    .filter(file -> !isHidden(folder.relativize(file)))
                    .sorted()
                    .toList();
            if (found.isEmpty()) {
                throw new InputException(folder, "there is no " + FeederLoader.FILE_NAME + " below this folder");
            }
            return found;
        } catch (IOException e) {
            throw TextFile.unreadable(folder, e);
        } catch (UncheckedIOException e) {
            throw new InputException(folder, "cannot be searched for feeders: " + e.getMessage());
        }
    }

    /** Kubernetes keeps a mounted volume's real files in hidden folders, beside the links to them. */
    private static boolean isHidden(Path relative) {
        return IntStream.range(0, relative.getNameCount())
                .anyMatch(i -> relative.getName(i).toString().startsWith("."));
    }

    @Override
    public Loaded load(Source source) {
        LoadedFeeder loaded = options.load(source.name());
        return new Loaded(loaded.feeder(), loaded.files());
    }
}
