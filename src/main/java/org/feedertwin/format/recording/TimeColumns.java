package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** Where a long or wide table has its header and its times, and what their headings say of them. */
final class TimeColumns {
    private static final List<String> STARTS =
            List.of("start", "starttime", "startdatetime", "intervalstart", "periodstart", "intervalbeginning", "from");
    private static final List<String> ENDS = List.of(
            "end", "endtime", "enddatetime", "intervalend", "intervalending", "periodend", "periodending", "to");
    private static final List<String> MOMENTS = List.of("time", "timestamp", "datetime", "localtime", "dateandtime");
    private static final List<String> DATES = List.of("date", "startdate", "day");
    private static final Pattern ZONED = Pattern.compile("(.*?)[ _(\\[]+((?:utc|gmt|aest|local)[-+:\\d]*)[)\\]]?");

    private final Row headerRow;
    private final int time;
    private final int date;
    private final boolean endLabels;
    private final Set<Integer> taken = new HashSet<>();

    private TimeColumns(Row headerRow, int time, int date) {
        this.headerRow = headerRow;
        this.time = time;
        this.date = date;
        List<String> keys = keys(headerRow);
        this.endLabels = time < keys.size() && ENDS.contains(keys.get(time));
        for (int column = 0; column < keys.size(); column++) {
            if (column == time || column == date || ENDS.contains(keys.get(column))) {
                taken.add(column);
            }
        }
    }

    /** By a known heading, or else as the row above the first that begins with a date. */
    static TimeColumns find(Path file, List<Row> head) {
        for (int k = 0; k < head.size(); k++) {
            Row row = head.get(k);
            List<String> keys = keys(row);
            int date = first(keys, DATES);
            int time = first(
                    keys,
                    Stream.of(STARTS, MOMENTS, ENDS, DATES)
                            .flatMap(List::stream)
                            .toList());
            if (time >= 0 && mayBeHeader(row)) {
                return new TimeColumns(row, time, date == time ? -1 : date);
            }
        }
        for (int k = 0; k + 1 < head.size(); k++) {
            Row below = head.get(k + 1);
            int column = IntStream.range(0, below.size())
                    .filter(c -> !below.cell(c).isEmpty())
                    .findFirst()
                    .orElse(0);
            if (mayBeHeader(head.get(k)) && below.size() > 1 && WrittenTime.isDate(below.cell(column))) {
                return new TimeColumns(head.get(k), column, -1);
            }
        }
        String expected = "a recording begins with time,device,p_kw or time,<device>,<device>,... or period,p_pu,q_pu,"
                + " or is an Ausgrid or NEM12 file";
        throw head.isEmpty()
                ? new InputException(file, "the file is empty; " + expected)
                : head.get(0).error("there is no header with a column of times; " + expected);
    }

    private static boolean mayBeHeader(Row row) {
        return row.size() > 1 && row.cells().stream().limit(4).noneMatch(WrittenTime::isDate);
    }

    private static List<String> keys(Row row) {
        return row.cells().stream()
                .map(cell -> Header.key(ZONED.matcher(Names.normal(cell)).replaceFirst("$1")))
                .toList();
    }

    private static int first(List<String> keys, List<String> wanted) {
        return wanted.stream()
                .mapToInt(keys::indexOf)
                .filter(column -> column >= 0)
                .findFirst()
                .orElse(-1);
    }

    Row headerRow() {
        return headerRow;
    }

    /** The column whose dates show the order of day and month. */
    int dateColumn() {
        return date >= 0 ? date : time;
    }

    boolean holdsTimes(int column) {
        return taken.contains(column);
    }

    boolean endLabels() {
        return endLabels;
    }

    /** The offset in a heading such as {@code time (UTC)}. */
    @Nullable
    ZoneOffset offset() {
        Matcher zoned = ZONED.matcher(Names.normal(headerRow.cell(time)));
        return zoned.matches() ? WrittenTime.offsetNamed(zoned.group(2)) : null;
    }

    String text(Row row) {
        String clock = row.cell(time);
        return date < 0 || clock.isEmpty() || (clock.length() > 11 && WrittenTime.isDate(clock))
                ? clock
                : row.cell(date) + " " + clock;
    }
}
