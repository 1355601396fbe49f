package org.feedertwin.format;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.feedertwin.format.table.CsvOutput;

/** The folder of {@code --out}. A file appears only once it is complete, and never replaces one that this program did not write. */
public final class OutputFolder {

    /** Enough of its beginning to know a file by. */
    private static final int SIGNATURE_LENGTH = 28;

    private final Path folder;
    private final Map<String, String> files = new LinkedHashMap<>();

    public OutputFolder(Path folder) {
        this.folder = folder;
    }

    /** @param content begins with words that are the same every time */
    public OutputFolder text(String name, String content) {
        files.put(name, content);
        return this;
    }

    public OutputFolder table(String name, List<String> columns, Stream<List<String>> rows) {
        var text = new StringWriter();
        try (var csv = new CsvOutput(text)) {
            Stream.concat(Stream.of(columns), rows).forEach(row -> csv.row(row.toArray(String[]::new)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text(name, text.toString());
    }

    /** Writes them all, and says so in a sentence. */
    public String write() {
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new InputException(folder, "this is a file, and --out needs a folder");
        }
        try {
            Files.createDirectories(folder);
            for (Map.Entry<String, String> file : files.entrySet()) {
                if (isAnothers(folder.resolve(file.getKey()), file.getValue())) {
                    throw new InputException(
                            folder.resolve(file.getKey()),
                            "this file is not from feedertwin, and would be replaced; choose another folder");
                }
            }
            for (Map.Entry<String, String> file : files.entrySet()) {
                Path draft = Files.writeString(folder.resolve(file.getKey() + ".part"), file.getValue());
                Files.move(draft, folder.resolve(file.getKey()), StandardCopyOption.REPLACE_EXISTING);
            }
        } catch (IOException e) {
            throw new InputException(
                    folder,
                    "cannot be written: "
                            + (e instanceof AccessDeniedException ? "permission denied" : e.getMessage()));
        }
        return "Wrote " + String.join(", ", files.keySet()) + " in " + folder + ".";
    }

    /** Whether there is a file that does not begin as this does. */
    public static boolean isAnothers(Path file, String beginning) throws IOException {
        if (!Files.exists(file)) {
            return false;
        }
        try (InputStream existing = Files.newInputStream(file)) {
            String start = new String(existing.readNBytes(2 * SIGNATURE_LENGTH), StandardCharsets.UTF_8);
            return !letters(start)
                    .startsWith(letters(beginning.substring(0, Math.min(beginning.length(), SIGNATURE_LENGTH))));
        }
    }

    /** A spreadsheet may have saved the file again with other separators, quotes or a byte-order mark. */
    private static String letters(String text) {
        return text.replaceAll("[^A-Za-z]", "");
    }
}
