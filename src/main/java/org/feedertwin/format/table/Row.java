package org.feedertwin.format.table;

import java.util.Arrays;
import java.util.List;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;

/** One row of a CSV file. Its cells have no stray spaces, and those beyond its end are empty. */
public final class Row {
    private final CsvFile file;
    private final long line;
    private final String[] cells;
    private final int size;
    private final Header header;

    Row(CsvFile file, long line, String[] cells, int size, Header header) {
        this.file = file;
        this.line = line;
        this.cells = cells;
        this.size = size;
        this.header = header;
    }

    Row under(Header names) {
        return new Row(file, line, cells, size, names);
    }

    public long line() {
        return line;
    }

    /** The number of cells up to the last that holds something. */
    public int size() {
        return size;
    }

    /** The number of cells that were written, empty ones included. */
    public int written() {
        return cells.length;
    }

    /** The cell at a position counted from 0; empty for a negative one, which stands for an absent column. */
    public String cell(int column) {
        return column >= 0 && column < size ? cells[column] : "";
    }

    public List<String> cells() {
        return List.of(Arrays.copyOf(cells, size));
    }

    /** Whether the table has the column, and this row something in it. */
    public boolean has(String column) {
        return !cell(header.indexOf(column)).isEmpty();
    }

    /** A cell that must not be empty. */
    public String text(String column) {
        if (!has(column)) {
            throw error(column + " is empty");
        }
        return cell(header.indexOf(column));
    }

    /** A cell that must not be empty, in lower case. */
    public String name(String column) {
        return Names.normal(text(column));
    }

    /** One of the given words, in any letter case. */
    public String choice(String column, List<String> words) {
        String word = name(column);
        if (!words.contains(word)) {
            throw error(column + " is " + Names.quote(word) + ", not " + String.join(" or ", words)
                    + Names.didYouMean(word, words));
        }
        return word;
    }

    /** A finite number that must be there. */
    public double number(String column) {
        return number(header.indexOf(column), column);
    }

    /** A finite number, or the fallback where the cell is empty or the column absent. */
    public double number(String column, double fallback) {
        return has(column) ? number(column) : fallback;
    }

    /** The finite number at a position; {@code what} names it in an error. */
    public double number(int column, String what) {
        String text = cell(column);
        double value = file.numbers().parse(text);
        if (!Double.isNaN(value)) {
            return value;
        } else if (text.isEmpty()) {
            throw error(what + " is empty");
        } else if (Numbers.isAmbiguous(text)) {
            throw error(what + " is " + Names.quote(text) + ", whose mark may set off thousands or decimals; write "
                    + text.replaceAll("[.,]", "") + " or " + text + "0");
        }
        throw error(what + " is " + Names.quote(text) + ", which is not a number");
    }

    /** The number at a position, with a lone point or comma as its decimal mark; NaN if it is none. */
    public double ungroupedNumber(int column) {
        return Numbers.unambiguous(cell(column));
    }

    public InputException error(String cause) {
        return new InputException(file.path(), line, cause);
    }

    /** The file and line, as a note begins with them. */
    public String place() {
        return file.path() + ":" + line;
    }
}
