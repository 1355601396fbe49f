package org.feedertwin.format.recording;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.recording.RecordingOptions.DateOrder;
import org.jspecify.annotations.Nullable;

/**
 * A date and time in one of the common spellings.
 *
 * @param localSecond seconds since 1970 on the clock that it was written by
 * @param offset that clock's offset, if the text gives one
 * @param endOfDay whether it was written as 24:00
 */
record WrittenTime(long localSecond, @Nullable ZoneOffset offset, boolean endOfDay) {
    /** Three numbers, of which the first is not plainly the year. */
    static final Pattern SHORT_DATE =
            Pattern.compile("(?<!\\d)(\\d{1,2})([-/.]) ?(\\d{1,2})\\2 ?(\\d{4}|\\d{2})(?!\\d)");

    private static final long DAY = 86_400;
    private static final int LONGEST = 80;
    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?";
    private static final String DATE = "(?<a>\\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?<mark>[-/., ]{1,2})"
            + "(?<b>\\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]{1,2}(?<c>\\d{1,4})(?!\\d)";
    private static final String CLOCK =
            "(?<h>\\d{1,2})(?:[:.h]?(?<m>\\d{2})(?:[:.]?(?<s>\\d{2}(?:[.,]\\d+)?))?)? ?(?<half>[ap]\\.?m\\.?)?";
    private static final String ZONE = " ?(?<zone>[a-z]{1,4})? ?(?<offset>[-+]\\d{1,2}(?::?\\d{2})?)?(?:\\[[^]]+])?";
    private static final Pattern SPELT =
            Pattern.compile(WEEKDAY + DATE + "(?:(?:t|,? (?:at )?|[_:])" + CLOCK + ")?" + ZONE);
    private static final Pattern COMPACT =
            Pattern.compile("((?:19|20)\\d{2})(\\d{2})(\\d{2})(?:[t _]?(\\d{4}.*)|[t ](.*))?");
    private static final Pattern TIME_OF_DAY = Pattern.compile(CLOCK);
    private static final Pattern SPREADSHEET_DAYS = Pattern.compile("[2-7]\\d{4}(?:[.,]\\d+)?");
    private static final Pattern UNIX = Pattern.compile("(1\\d{9})(?:\\d{3}|\\.\\d+)?");
    private static final Pattern SPACES = Pattern.compile("\\h{2,}|[\\h&&[^ ]]");
    private static final long SPREADSHEET_EPOCH_DAY = LocalDate.of(1899, 12, 30).toEpochDay();

    /** Only abbreviations that mean one thing the world over. */
    private static final Map<String, Integer> ZONE_MINUTES = Map.ofEntries(
            Map.entry("z", 0),
            Map.entry("utc", 0),
            Map.entry("gmt", 0),
            Map.entry("cet", 60),
            Map.entry("cest", 120),
            Map.entry("awst", 480),
            Map.entry("acst", 570),
            Map.entry("aest", 600),
            Map.entry("acdt", 630),
            Map.entry("aedt", 660),
            Map.entry("nzst", 720),
            Map.entry("nzdt", 780));

    /**
     * Null if the text is no date.
     *
     * @param order is asked only for a date that needs it
     */
    static @Nullable WrittenTime parse(String written, Supplier<DateOrder> order) {
        if (written.length() > LONGEST) {
            return null;
        }
        String text = SPACES.matcher(Names.normal(written)).replaceAll(" ");
        try {
            Matcher spelt = SPELT.matcher(text);
            return spelt.matches() ? spelt(spelt, order) : unpunctuated(text, order);
        } catch (DateTimeException | NumberFormatException e) {
            return null;
        }
    }

    /** Whether a cell is a date in any order, and not a number that might be anything. */
    static boolean isDate(String text) {
        return !text.matches("\\d*[.,]?\\d*")
                && Stream.of(DateOrder.values()).anyMatch(order -> parse(text, () -> order) != null);
    }

    /** The seconds since midnight of a time such as 0:30, 24:00 or 1:30 PM; -1 if it is none. */
    static long secondOfDay(String text) {
        Matcher clock = TIME_OF_DAY.matcher(SPACES.matcher(Names.normal(text)).replaceAll(" "));
        try {
            return clock.matches() && (text.contains(":") || clock.group("half") != null) ? seconds(clock) : -1;
        } catch (DateTimeException e) {
            return -1;
        }
    }

    /** The offset that the likes of {@code UTC}, {@code AEST} or {@code UTC+10} name. */
    static @Nullable ZoneOffset offsetNamed(String zone) {
        WrittenTime time = parse("2000-01-01 00:00 " + zone, () -> DateOrder.YMD);
        return time == null ? null : time.offset();
    }

    LocalDateTime local() {
        return LocalDateTime.ofEpochSecond(localSecond, 0, ZoneOffset.UTC);
    }

    private static @Nullable WrittenTime unpunctuated(String text, Supplier<DateOrder> order) {
        Matcher compact = COMPACT.matcher(text);
        if (compact.matches()) {
            String rest = compact.group(4) != null ? compact.group(4) : compact.group(5);
            String date = compact.group(1) + "-" + compact.group(2) + "-" + compact.group(3);
            return parse(rest == null ? date : date + " " + rest, order);
        }
        if (SPREADSHEET_DAYS.matcher(text).matches()) {
            double days = Double.parseDouble(text.replace(',', '.'));
            return new WrittenTime(SPREADSHEET_EPOCH_DAY * DAY + Math.round(days * DAY), null, false);
        }
        Matcher unix = UNIX.matcher(text);
        return unix.matches() ? new WrittenTime(Long.parseLong(unix.group(1)), ZoneOffset.UTC, false) : null;
    }

    private static WrittenTime spelt(Matcher text, Supplier<DateOrder> order) {
        String a = text.group("a");
        String b = text.group("b");
        String c = text.group("c");
        DateOrder fields;
        if (!Character.isDigit(a.charAt(0))) {
            fields = DateOrder.MDY;
        } else if (a.length() > 2) {
            fields = DateOrder.YMD;
        } else {
            fields = Character.isDigit(b.charAt(0)) ? order.get() : DateOrder.DMY;
        }
        LocalDate date =
                switch (fields) {
                    case DMY -> date(c, b, a);
                    case MDY -> date(c, a, b);
                    case YMD -> date(a, b, c);
                };
        long seconds = text.group("h") == null ? 0 : seconds(text);
        return new WrittenTime(date.toEpochDay() * DAY + seconds, offset(text), seconds == DAY);
    }

    private static LocalDate date(String year, String month, String day) {
        int number = Integer.parseInt(year);
        if (year.length() == 2) {
            number += number < 70 ? 2000 : 1900;
        }
        if (number < 1900 || number > 2200) {
            throw new DateTimeException("year");
        }
        if (Character.isDigit(month.charAt(0))) {
            return LocalDate.of(number, Integer.parseInt(month), Integer.parseInt(day));
        }
        Month named = Stream.of(Month.values())
                .filter(each -> Names.normal(each.name()).startsWith(month))
                .findFirst()
                .orElseThrow(() -> new DateTimeException("month"));
        return LocalDate.of(number, named, Integer.parseInt(day));
    }

    private static long seconds(Matcher clock) {
        int hour = Integer.parseInt(clock.group("h"));
        int minute = clock.group("m") == null ? 0 : Integer.parseInt(clock.group("m"));
        double second = clock.group("s") == null
                ? 0
                : Double.parseDouble(clock.group("s").replace(',', '.'));
        String half = clock.group("half");
        if (minute > 59 || second >= 60 || hour > (half != null ? 12 : minute + second == 0 ? 24 : 23)) {
            throw new DateTimeException("time");
        }
        if (half != null) {
            hour = hour % 12 + (half.startsWith("p") ? 12 : 0);
        }
        return 3600L * hour + 60L * minute + Math.round(second);
    }

    private static @Nullable ZoneOffset offset(Matcher text) {
        String zone = text.group("zone");
        String offset = text.group("offset");
        Integer minutes = zone == null ? Integer.valueOf(0) : ZONE_MINUTES.get(zone);
        if (minutes == null || (offset != null && (minutes != 0 || text.group("h") == null))) {
            throw new DateTimeException("zone");
        }
        if (offset != null) {
            return ZoneOffset.of(offset.replaceFirst("^([-+])(\\d:?\\d\\d)$", "$10$2"));
        }
        return zone == null ? null : ZoneOffset.ofTotalSeconds(60 * minutes);
    }
}
