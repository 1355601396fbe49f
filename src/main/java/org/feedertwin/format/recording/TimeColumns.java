package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** Where a long or wide table has its header and its times, and what their headings say of them. */
final class TimeColumns {
    private static final String WHEN = "(?:date|time|stamp)*";
    private static final String OF = "(?:interval|period|reading|read|hour|date|time|stamp)*";
    private static final Pattern START = Pattern.compile(OF + "(?:start|starting|begin|beginning|from)" + WHEN);
    private static final Pattern END = Pattern.compile(OF + "(?:end|ending|ended|to|until)" + WHEN);
    private static final Pattern MOMENT = Pattern.compile("time|timestamp|datetime|localtime|dateandtime");
    private static final Pattern DATE = Pattern.compile("date|day");
    private static final Pattern ENDING = Pattern.compile("(?<![a-z])end(?:ing|ed)?(?![a-z])");
    private static final Pattern ZONE = Pattern.compile("(?:utc|gmt|aest|local(?! ?time))(?: ?[-+]\\d[:\\d]*)?");
    private static final Pattern RANGE =
            Pattern.compile("(.*?(\\d{1,2}:\\d\\d))( ?(?:[-\\u2013]|to) ?)(\\d{1,2}:\\d\\d)");
    private static final Pattern MIDNIGHT = Pattern.compile("[ T]00?:00(?::00)?$");
    private static final int LONGEST_HEADING = 80;

    private final Row headerRow;
    private final int time;

    /** The column of dates, where the other has only times of day; else -1. */
    private final int date;

    /** The column that is written as {@code 12:00 - 12:30}, or -1. */
    private final int ranges;

    private final boolean endLabels;
    private final Set<Integer> taken = new HashSet<>();

    /** @param rows the first readings, which show whether date and time of day stand apart */
    private TimeColumns(Row headerRow, int named, List<Row> rows) {
        this.headerRow = headerRow;
        List<String> keys = keys(headerRow);
        ranges = best(keys, column -> holdsRanges(rows, column));
        Row sample = rows.get(0);
        int clock = best(keys, column -> isClock(cell(sample, column), keys.get(column)));
        int dated = best(keys, column -> isDate(cell(sample, column), keys.get(column)));
        boolean apart = clock >= 0
                && dated >= 0
                && isMidnight(cell(sample, dated))
                && (!cell(sample, dated).contains(":") || rank(keys.get(clock)) < rank(keys.get(dated)));
        time = apart ? clock : dated >= 0 ? dated : named;
        date = apart ? dated : -1;
        endLabels = time != ranges
                && (END.matcher(keys.get(time)).matches()
                        || ENDING.matcher(Names.normal(headerRow.cell(time))).find());
        for (int column = 0; column < keys.size(); column++) {
            String cell = cell(sample, column);
            boolean repeats = isOfTimes(keys.get(column))
                    && (WrittenTime.secondOfDay(cell) >= 0 || isDate(cell, keys.get(column)));
            if (column == time || column == date || repeats) {
                taken.add(column);
            }
        }
    }

    /** By the last known heading above a time, or else as the row above the first that has a date. */
    static TimeColumns find(Path file, List<Row> head) {
        Row header = null;
        int named = -1;
        for (int k = 0; k < head.size(); k++) {
            Row row = head.get(k);
            if (header != null && isTime(row.cell(named))) {
                return new TimeColumns(header, named, head.subList(k, head.size()));
            }
            List<String> keys = keys(row);
            int column = best(keys, each -> isOfTimes(keys.get(each)));
            if (column >= 0 && mayBeHeader(row)) {
                header = row;
                named = column;
            }
        }
        if (header != null) {
            return new TimeColumns(header, named, List.of(header));
        }
        for (int k = 0; k + 1 < head.size(); k++) {
            Row below = head.get(k + 1);
            int dated = IntStream.range(0, below.size())
                    .filter(column -> WrittenTime.isDate(below.cell(column)))
                    .findFirst()
                    .orElse(-1);
            if (dated >= 0
                    && below.size() > 1
                    && mayBeHeader(head.get(k))
                    && head.get(k).size() > dated) {
                return new TimeColumns(head.get(k), dated, head.subList(k + 1, head.size()));
            }
        }
        String expected = "a recording begins with time,device,p_kw or time,<device>,<device>,... or period,p_pu,q_pu,"
                + " or is an Ausgrid or NEM12 file";
        throw head.isEmpty()
                ? new InputException(file, "the file is empty; " + expected)
                : head.get(0).error("there is no header with a column of times; " + expected);
    }

    /** Without spaces, 04:30-05:00 may be a time and its offset; but an offset stays the same from row to row. */
    private static boolean holdsRanges(List<Row> rows, int column) {
        Set<String> ends = new HashSet<>();
        for (Row row : rows) {
            Matcher range = RANGE.matcher(row.cell(column));
            if (row.cell(column).length() > LONGEST_HEADING || !range.matches()) {
                break;
            }
            long seconds = WrittenTime.secondOfDay(range.group(4)) - WrittenTime.secondOfDay(range.group(2));
            if (Math.floorMod(seconds, 86_400) > 3600) {
                return false;
            }
            ends.add(range.group(4));
            if (ends.size() > 1 || !range.group(3).equals("-")) {
                return true;
            }
        }
        return false;
    }

    /** Of a range, its start. */
    private String cell(Row row, int column) {
        String cell = row.cell(column);
        return column == ranges && cell.length() <= LONGEST_HEADING
                ? RANGE.matcher(cell).replaceFirst("$1")
                : cell;
    }

    private static boolean mayBeHeader(Row row) {
        return row.size() > 1 && row.cells().stream().limit(4).noneMatch(WrittenTime::isDate);
    }

    private static List<String> keys(Row row) {
        return row.cells().stream()
                .map(cell -> cell.length() > LONGEST_HEADING
                        ? ""
                        : Header.key(ZONE.matcher(Names.normal(cell)).replaceFirst("")))
                .toList();
    }

    /** Starts come before ends, since they name an interval. A heading that is no time's comes last. */
    private static int rank(String key) {
        List<Pattern> order = List.of(START, MOMENT, END, DATE);
        return IntStream.range(0, order.size())
                .filter(k -> order.get(k).matcher(key).matches())
                .findFirst()
                .orElse(Integer.MAX_VALUE);
    }

    /** Of the columns that qualify, the one whose heading ranks first; -1 if there is none. */
    private static int best(List<String> keys, IntPredicate qualifies) {
        return IntStream.range(0, keys.size())
                .filter(qualifies)
                .boxed()
                .min(Comparator.comparingInt(column -> rank(keys.get(column))))
                .orElse(-1);
    }

    /** A bare number, such as 20120131, is a date only under a heading of times. */
    private static boolean isDate(String cell, String key) {
        return WrittenTime.isDate(cell) || (isOfTimes(key) && parsed(cell) != null);
    }

    /** A bare number, such as 1230, is a time of day only under a heading that says so. */
    private static boolean isClock(String cell, String key) {
        return WrittenTime.secondOfDay(cell) >= 0
                || (isOfTimes(key) && !DATE.matcher(key).matches() && cell.matches("\\d{1,4}|\\d{1,2}[.h]\\d\\d"));
    }

    private static boolean isTime(String cell) {
        String start = cell.length() <= LONGEST_HEADING ? RANGE.matcher(cell).replaceFirst("$1") : cell;
        return isClock(start, "time") || isDate(start, "time");
    }

    private static boolean isOfTimes(String key) {
        return rank(key) < Integer.MAX_VALUE;
    }

    /** A date alone, or with the midnight that a spreadsheet adds to it. */
    private static boolean isMidnight(String cell) {
        WrittenTime time = parsed(cell);
        return time != null && time.localSecond() % 86_400 == 0;
    }

    private static @Nullable WrittenTime parsed(String cell) {
        WrittenTime dayFirst = WrittenTime.parse(cell, () -> RecordingOptions.DateOrder.DMY);
        return dayFirst != null ? dayFirst : WrittenTime.parse(cell, () -> RecordingOptions.DateOrder.MDY);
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
        Matcher zone = ZONE.matcher(Names.normal(headerRow.cell(time) + " " + headerRow.cell(date)));
        return zone.find() ? WrittenTime.offsetNamed(zone.group()) : null;
    }

    String text(Row row) {
        String clock = cell(row, time);
        return date < 0 || clock.isEmpty()
                ? clock
                : MIDNIGHT.matcher(row.cell(date)).replaceFirst("") + " " + clock;
    }
}
