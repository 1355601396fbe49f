package org.feedertwin.format.table;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedertwin.format.TextFile;

/** Finds the character that divides a file's cells. */
final class Separator {
    private static final int SAMPLE_CHARS = 1 << 18;
    private static final int SAMPLE_LINES = 200;
    private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=([,;|\t])\"?[,;\t ]*");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");
    private static final Pattern PADDED = Pattern.compile("(?<![ \t])[ \t]*+([,;|])[ \t]*+");

    private Separator() {}

    /** A comma is the last resort, since it may also be a decimal mark. */
    static char of(Path file) {
        List<String> lines = sample(file);
        Matcher declared = DECLARED.matcher(lines.isEmpty() ? "" : lines.get(0));
        if (declared.matches()) {
            return declared.group(1).charAt(0);
        }
        List<String> bare = lines.stream()
                .filter(line -> !line.startsWith("#"))
                .map(line -> QUOTED.matcher(line).replaceAll("q").strip())
                .map(line ->
                        line.indexOf('\t') < 0 ? line : PADDED.matcher(line).replaceAll("$1"))
                .toList();
        for (char candidate : new char[] {';', '\t', '|'}) {
            long with =
                    bare.stream().filter(line -> line.indexOf(candidate) >= 0).count();
            long without = bare.stream()
                    .filter(line -> line.indexOf(candidate) < 0 && line.chars().anyMatch(c -> ",;\t".indexOf(c) >= 0))
                    .count();
            if (with > 0 && with >= without) {
                return candidate;
            }
        }
        return ',';
    }

    private static List<String> sample(Path file) {
        try (Reader reader = TextFile.open(file)) {
            char[] text = new char[SAMPLE_CHARS];
            int length = 0;
            for (int count; length < text.length && (count = reader.read(text, length, text.length - length)) > 0; ) {
                length += count;
            }
            return new String(text, 0, length)
                    .lines()
                    .filter(line -> !line.isBlank())
                    .limit(SAMPLE_LINES)
                    .toList();
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
    }
}
