package org.feedertwin.cli.print;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A table for a terminal. Columns of numbers are set to the right, and others to the left. */
public final class TextTable {
    private static final Pattern NUMBER = Pattern.compile("[-+]?[\\d,.]*(e[-+]?\\d+)?( ?%)?");
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

    private final List<List<String>> rows = new ArrayList<>();
    private final boolean headed;

    /** With no headings, it is a list of labels and values. */
    public TextTable(String... headings) {
        headed = headings.length > 0;
        if (headed) {
            rows.add(List.of(headings));
        }
    }

    public TextTable row(Object... cells) {
        rows.add(Stream.of(cells).map(cell -> printable(String.valueOf(cell))).toList());
        return this;
    }

    /** A number with a decimal point in every locale, and a dash for one that is not finite. */
    public static String fixed(double value, int decimals) {
        return Double.isFinite(value)
                ? new BigDecimal(value)
                        .setScale(decimals, RoundingMode.HALF_EVEN)
                        .toPlainString()
                : "-";
    }

    /** Users' text without the characters that a terminal would obey. */
    public static String printable(String text) {
        return CONTROL.matcher(text).replaceAll("?");
    }

    public void print(PrintWriter out) {
        int columns = rows.stream().mapToInt(List::size).max().orElse(0);
        int[] widths = new int[columns];
        boolean[] left = new boolean[columns];
        for (int r = 0; r < rows.size(); r++) {
            List<String> row = rows.get(r);
            for (int c = 0; c < row.size(); c++) {
                widths[c] = Math.max(widths[c], row.get(c).length());
                left[c] = left[c]
                        || c == 0
                        || !headed
                        || (r > 0 && !NUMBER.matcher(row.get(c)).matches());
            }
        }
        var text = new StringBuilder();
        for (List<String> row : rows) {
            var line = new StringBuilder();
            for (int c = 0; c < row.size(); c++) {
                String padding = " ".repeat(widths[c] - row.get(c).length());
                line.append(left[c] ? row.get(c) + padding : padding + row.get(c))
                        .append("  ");
            }
            text.append(line.toString().stripTrailing()).append(System.lineSeparator());
        }
        out.print(text);
        out.flush();
    }
}
