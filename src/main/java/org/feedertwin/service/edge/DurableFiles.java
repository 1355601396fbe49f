package org.feedertwin.service.edge;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.feedertwin.format.InputException;

/** Files that appear whole or not at all, and outlast a power cut. */
final class DurableFiles {
    private DurableFiles() {}

    /** A file name for any text. */
    static String nameOf(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(StandardCharsets.UTF_8)) + ".json";
    }

    static Path folder(Path folder) {
        try {
            return Files.createDirectories(folder);
        } catch (IOException e) {
            throw new InputException(folder, "cannot be made; choose another --data");
        }
    }

    static void write(Path file, byte[] content) throws IOException {
        Path draft = Files.write(file.resolveSibling(file.getFileName() + ".part"), content);
        try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
            written.force(true);
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
