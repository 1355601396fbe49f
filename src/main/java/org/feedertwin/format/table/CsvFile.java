package org.feedertwin.format.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedertwin.format.InputException;
import org.feedertwin.format.TextFile;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV file of any size, whatever its encoding, separator and decimal mark. */
public final class CsvFile {
    /** The most characters in one cell. A longer one is nearly always a quote that was never closed. */
    private static final int LONGEST_CELL = 1 << 20;

    /** How many decimal marks a survey sees before it is sure. */
    private static final int ENOUGH_MARKS = 500;

    private final Path path;
    private final char separator;
    private final Numbers numbers;

    public CsvFile(Path path) {
        if (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path)) {
            throw new InputException(path, "a table is read more than once, so it must be a file, not a pipe");
        }
        this.path = path;
        this.separator = Separator.of(path);
        this.numbers = new Numbers(separator, this::surveyMarks);
    }

    public Path path() {
        return path;
    }

    /** A new pass from the top, which the caller closes. */
    public Rows rows() {
        return new Rows();
    }

    /** The first rows, among which a header is looked for. */
    public List<Row> head(int count) {
        List<Row> head = new ArrayList<>();
        try (Rows rows = rows()) {
            for (Row row; head.size() < count && (row = rows.next()) != null; ) {
                head.add(row);
            }
        }
        return head;
    }

    Numbers numbers() {
        return numbers;
    }

    private Numbers.Marks surveyMarks() {
        int points = 0;
        int commas = 0;
        try (Rows rows = rows()) {
            for (Row row; points + commas < ENOUGH_MARKS && (row = rows.next()) != null; ) {
                for (int column = 0; column < row.size(); column++) {
                    char mark = Numbers.markShown(row.cell(column));
                    points += mark == '.' ? 1 : 0;
                    commas += mark == ',' ? 1 : 0;
                }
            }
        }
        return new Numbers.Marks(points > 0, commas > 0);
    }

    /** A cell without stray spaces, or the guards that keep it text in a spreadsheet: {@code ="007"}, {@code '=a}. */
    private static String clean(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isPadding(cell.charAt(from))) {
            from++;
        }
        while (from < to && isPadding(cell.charAt(to - 1))) {
            to--;
        }
        if (to - from >= 3 && cell.startsWith("=\"", from) && cell.charAt(to - 1) == '"') {
            return cell.substring(from + 2, to - 1);
        }
        boolean guarded = to - from >= 2 && cell.charAt(from) == '\'' && "=+-@".indexOf(cell.charAt(from + 1)) >= 0;
        return cell.substring(guarded ? from + 1 : from, to);
    }

    private static boolean isPadding(char c) {
        return c <= ' ' || (c >= '\u00A0' && (Character.isSpaceChar(c) || c == '\uFEFF' || c == '\u200B'));
    }

    /** One pass. It leaves out blank rows and comments. */
    public final class Rows implements AutoCloseable {
        private final CsvReader<CsvRecord> reader = CsvReader.builder()
                .fieldSeparator(separator)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .trimWhitespacesAroundQuotes(true)
                .allowUnclosedQuote(false)
                .maxBufferSize(LONGEST_CELL)
                .ofCsvRecord(TextFile.open(path));
        private final Iterator<CsvRecord> records = reader.iterator();
        private long line;

        private Rows() {}

        /** The next row, or null at the end. */
        public @Nullable Row next() {
            try {
                while (records.hasNext()) {
                    CsvRecord record = records.next();
                    line = record.getStartingLineNumber();
                    String[] cells = new String[record.getFieldCount()];
                    int size = 0;
                    for (int column = 0; column < cells.length; column++) {
                        cells[column] = clean(record.getField(column));
                        size = cells[column].isEmpty() ? size : column + 1;
                    }
                    if (size > 0 && !isComment(cells[0], size)) {
                        return new Row(CsvFile.this, line, cells, size, Header.NONE);
                    }
                }
                return null;
            } catch (CsvParseException e) {
                throw malformed(e);
            } catch (UncheckedIOException e) {
                throw TextFile.unreadable(path, Objects.requireNonNull(e.getCause()));
            }
        }

        /** A name may begin with a hash, so a full row is a comment only when a space follows it. */
        private static boolean isComment(String first, int size) {
            return first.startsWith("#") && (size == 1 || first.startsWith("# "));
        }

        private InputException malformed(CsvParseException failure) {
            String said = failure.getMessage() + " " + failure.getCause();
            Matcher at = Pattern.compile("line (\\d+)").matcher(said);
            return new InputException(
                    path,
                    at.find() ? Long.parseLong(at.group(1)) : line + 1,
                    said.matches("(?s).*limit of \\d+ fields.*")
                            ? "a row has more than the limit of 16,384 cells; use a long table"
                            : "a quote is misplaced or never closed, or a cell is longer than the limit of 1 MB");
        }

        @Override
        public void close() {
            try {
                reader.close();
            } catch (IOException e) {
                throw TextFile.unreadable(path, e);
            }
        }
    }
}
