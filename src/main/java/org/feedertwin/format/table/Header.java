package org.feedertwin.format.table;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.jspecify.annotations.Nullable;

/** The names of a table's columns. {@code P (kW)}, {@code p-kw} and {@code p_kw} are one name. */
public final class Header {
    /** How many rows of titles and remarks may stand above a header. */
    public static final int SEARCHED_ROWS = 50;

    static final Header NONE = new Header(List.of(), 0);

    private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]+");

    private final List<String> cells;
    private final long line;
    private final Map<String, Integer> columns = new HashMap<>();

    private Header(List<String> cells, long line) {
        this.cells = cells;
        this.line = line;
        for (int column = 0; column < cells.size(); column++) {
            columns.putIfAbsent(key(cells.get(column)), column);
        }
    }

    public static Header of(Row row) {
        return new Header(row.cells(), row.line());
    }

    /** A name without its case, spaces and punctuation. */
    public static String key(String name) {
        return PUNCTUATION.matcher(Names.normal(name)).replaceAll("");
    }

    /** The position of a column, or -1. */
    public int indexOf(String name) {
        return columns.getOrDefault(key(name), -1);
    }

    /** The position of the first of several names for one column, or -1. */
    public int indexOfAny(List<String> names) {
        return names.stream()
                .mapToInt(this::indexOf)
                .filter(column -> column >= 0)
                .findFirst()
                .orElse(-1);
    }

    /** The next row below this header, or null at the end. The header may recur, as it does in joined files. */
    public @Nullable Row nextRow(CsvFile.Rows rows) {
        for (Row row; (row = rows.next()) != null; ) {
            if (row.line() <= line || isRepeatedBy(row)) {
                continue;
            }
            if (row.size() > cells.size()) {
                throw row.error("the row has " + row.size() + " cells and the header " + cells.size()
                        + "; a value that holds the separator, such as a decimal comma, needs quotes");
            }
            return row.under(this);
        }
        return null;
    }

    private boolean isRepeatedBy(Row row) {
        for (int column = 0; column < cells.size(); column++) {
            if (!cells.get(column).equalsIgnoreCase(row.cell(column))) {
                return false;
            }
        }
        return true;
    }

    /**
     * Refuses a known column that is there twice or looks misspelt, since its values would be lost.
     *
     * @return a note on the other columns that are not known, if there are any
     */
    public List<String> checkAgainst(Path file, List<String> known) {
        List<String> absent = known.stream().filter(name -> indexOf(name) < 0).toList();
        Set<String> keys = known.stream().map(Header::key).collect(Collectors.toSet());
        List<String> ignored = new ArrayList<>();
        for (int column = 0; column < cells.size(); column++) {
            String name = cells.get(column);
            if (keys.contains(key(name))) {
                if (indexOf(name) != column) {
                    throw new InputException(file, line, "there are two columns named " + Names.quote(name));
                }
            } else if (!name.isEmpty()) {
                Optional<String> meant = Names.nearest(name, absent).filter(near -> isSlip(key(name), key(near)));
                if (meant.isPresent()) {
                    throw new InputException(
                            file,
                            line,
                            "unknown column " + Names.quote(name) + "; did you mean '" + meant.get() + "'?");
                }
                ignored.add(Names.quote(name));
            }
        }
        return ignored.isEmpty()
                ? List.of()
                : List.of(file + ":" + line + ": columns that are not read: " + Names.list(ignored) + ".");
    }

    /** {@code connection_date} is a column of its own, though it begins as {@code connection} does. */
    private static boolean isSlip(String written, String known) {
        return written.length() <= known.length() + 2;
    }
}
