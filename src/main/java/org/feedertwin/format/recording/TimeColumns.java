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
    private static final Pattern ZONED = Pattern.compile("(.*?)[ _(\\[]+((?:utc|gmt|aest|local)[-+:\\d]*)[)\\]]?");
    private static final Pattern MIDNIGHT = Pattern.compile("[ T]00?:00(?::00)?$");
    private static final int LONGEST_HEADING = 80;

    private final Row headerRow;
    private final int time;

    /** The column of dates, where the other has only times of day; else -1. */
    private final int date;

    private final boolean endLabels;
    private final Set<Integer> taken = new HashSet<>();

    /** @param sample the first row of readings, which shows whether date and time of day stand apart */
    private TimeColumns(Row headerRow, int named, Row sample) {
        this.headerRow = headerRow;
        List<String> keys = keys(headerRow);
        int clock = best(keys, column -> isClock(sample.cell(column), keys.get(column)));
        int dated = best(keys, column -> isDate(sample.cell(column), keys.get(column)));
        boolean apart = clock >= 0
                && dated >= 0
                && isMidnight(sample.cell(dated))
                && (!sample.cell(dated).contains(":") || rank(keys.get(clock)) < rank(keys.get(dated)));
        time = apart ? clock : dated >= 0 ? dated : named;
        date = apart ? dated : -1;
        endLabels = time < keys.size() && END.matcher(keys.get(time)).matches();
        for (int column = 0; column < keys.size(); column++) {
            String cell = sample.cell(column);
            boolean repeats = isOfTimes(keys.get(column)) && (cell.contains(":") || isDate(cell, keys.get(column)));
            if (column == time || column == date || repeats) {
                taken.add(column);
            }
        }
    }

    /** By a known heading, or else as the row above the first that has a date. */
    static TimeColumns find(Path file, List<Row> head) {
        for (int k = 0; k < head.size(); k++) {
            List<String> keys = keys(head.get(k));
            int named = best(keys, column -> isOfTimes(keys.get(column)));
            if (named >= 0 && mayBeHeader(head.get(k))) {
                Row sample = head.stream()
                        .skip(k + 1L)
                        .filter(row -> row.cell(named).chars().anyMatch(Character::isDigit))
                        .findFirst()
                        .orElse(head.get(k));
                return new TimeColumns(head.get(k), named, sample);
            }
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
                    && head.get(k).size() >= below.size() - 1) {
                return new TimeColumns(head.get(k), dated, below);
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
                .map(cell -> cell.length() > LONGEST_HEADING
                        ? ""
                        : Header.key(ZONED.matcher(Names.normal(cell)).replaceFirst("$1")))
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
        Matcher zoned = ZONED.matcher(Names.normal(headerRow.cell(time)));
        return zoned.matches() ? WrittenTime.offsetNamed(zoned.group(2)) : null;
    }

    String text(Row row) {
        String clock = row.cell(time);
        return date < 0 || clock.isEmpty()
                ? clock
                : MIDNIGHT.matcher(row.cell(date)).replaceFirst("") + " " + clock;
    }
}
