package org.feedertwin.format.opendss.syntax;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.TextFile;

/** Finds files by the names that scripts written on Windows give them: with backslashes, and in any letter case. */
public record Folder(Path path) {
    public static Folder of(Path file) {
        return new Folder(file.resolveSibling(""));
    }

    /** The file or folder of that name. */
    public Optional<Path> find(String name) {
        try {
            Path written = path.getFileSystem().getPath(name.strip().replace('\\', '/'));
            if (Files.exists(path.resolve(written))) {
                return Optional.of(path.resolve(written));
            }
            Path start = path.resolve(written).getRoot();
            Optional<Path> found = Optional.of(written.isAbsolute() && start != null ? start : path);
            for (Path part : written) {
                found = found.flatMap(folder -> entry(folder, part.toString()));
            }
            return found;
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }

    private static Optional<Path> entry(Path folder, String name) {
        if (Files.exists(folder.resolve(name))) {
            return Optional.of(folder.resolve(name));
        }
        List<String> matches =
                entries(folder).stream().filter(name::equalsIgnoreCase).toList();
        if (matches.size() > 1) {
            throw new ScriptFault(Names.quote(name) + " could be any of " + String.join(", ", matches));
        }
        return matches.stream().findFirst().map(folder::resolve);
    }

    /** The refusal of a name that was not found. */
    ScriptFault lacks(String name) {
        return new ScriptFault("there is no file " + Names.quote(name) + Names.didYouMean(name, entries(path)));
    }

    private static List<String> entries(Path folder) {
        try (Stream<Path> entries = Files.list(folder.toAbsolutePath())) {
            return entries.map(TextFile::nameOf).sorted().toList();
        } catch (IOException | UncheckedIOException e) {
            return List.of();
        }
    }
}
