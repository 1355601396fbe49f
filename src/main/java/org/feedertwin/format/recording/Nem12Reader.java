package org.feedertwin.format.recording;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.CsvFile;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/**
 * Reads NEM12, the meter data format of Australia's electricity market. A 200 record opens a channel; each 300 record
 * is a day of it, from midnight at UTC+10 all year; and 400 records give the quality of parts of that day.
 */
final class Nem12Reader {
    private static final ZoneOffset MARKET_TIME = ZoneOffset.ofHours(10);
    private static final int MINUTES_A_DAY = 1440;
    private static final Pattern QUALITY = Pattern.compile("(?i)[AEFNSV]\\d{0,2}");
    private static final int DAYS_A_BLOCK = 64;

    // The fields of a 200 record.
    private static final int NMI = 1;
    private static final int SUFFIX = 4;
    private static final int UNIT = 7;
    private static final int INTERVAL_LENGTH = 8;

    /** A 300 record, held until its 400 records have been read. */
    private record Day(long midnight, double[] values, char[] quality, long updated) {}

    private record Block(int channel, long number) {}

    private final ReaderContext intake;

    /** The column of the record's type, which is the first unless a spreadsheet has moved it. */
    private final int first;

    private final Map<Block, long[]> updates = new HashMap<>();
    private final Map<Character, Long> qualities = new HashMap<>();
    private final DateColumn dates;
    private int channel = Wiring.UNUSED;
    private int minutes;
    private double kwPerValue;
    private @Nullable Day day;
    private long supersededDays;

    Nem12Reader(ReaderContext intake, Row start) {
        this.intake = intake;
        this.first = firstColumn(start);
        this.dates = new DateColumn(intake.options().dateOrder(), Optional::empty);
    }

    /** Some retailers leave out the 100 record. */
    static boolean isStart(Row row) {
        int first = firstColumn(row);
        return (row.cell(first).equals("100")
                        && Names.normal(row.cell(first + 1)).matches("nem ?1[23]"))
                || (row.cell(first).equals("200") && row.cell(first + SUFFIX).matches("[A-Za-z]\\w"));
    }

    private static int firstColumn(Row row) {
        return IntStream.range(0, row.size())
                .filter(column -> !row.cell(column).isEmpty())
                .findFirst()
                .orElse(0);
    }

    ReaderContext.Layout read(long firstLine) {
        intake.refuseTableOptions("NEM12");
        if (intake.options().timezone() != null
                && !MARKET_TIME.equals(intake.options().timezone())) {
            throw new InputException(intake.file().path(), "NEM12 is always at UTC+10; leave out --timezone");
        }
        boolean ended = false;
        try (CsvFile.Rows rows = intake.file().rows()) {
            for (Row row; (row = rows.next()) != null; ) {
                if (row.line() >= firstLine) {
                    record(row);
                    ended = row.cell(first).equals("900");
                }
            }
        }
        storeDay();
        report(ended);
        return new ReaderContext.Layout("nem12", false, null, MARKET_TIME);
    }

    private void record(Row row) {
        String type = row.cell(first);
        if (!type.equals("400")) {
            storeDay();
        }
        switch (type) {
            case "100" -> {
                if (!Header.key(row.cell(first + 1)).equals("nem12")) {
                    throw row.error(Names.quote(row.cell(first + 1)) + " is not NEM12, and has no interval data");
                }
            }
            case "200" -> openChannel(row);
            case "300" -> day = day(row);
            case "400" -> markQuality(row);
            case "500", "900" -> {}
            default -> throw row.error(Names.quote(type) + " is not a NEM12 record: 100, 200, 300, 400, 500 or 900");
        }
    }

    private void openChannel(Row row) {
        String nmi = Names.normal(row.cell(first + NMI));
        String suffix = Names.normal(row.cell(first + SUFFIX));
        if (nmi.isEmpty() || suffix.isEmpty()) {
            throw row.error("the 200 record lacks its NMI or its suffix");
        }
        minutes = whole(row, INTERVAL_LENGTH, "the interval length", 60);
        if (MINUTES_A_DAY % minutes != 0) {
            throw row.error("an interval of " + minutes + " minutes does not divide a day");
        }
        String symbol = row.cell(first + UNIT);
        Unit unit = Unit.of(symbol);
        Channel.Kind kind = Channel.Kind.ofSuffix(suffix.charAt(0));
        if (kind != Channel.Kind.OTHER && (unit == null || Unit.isReactive(symbol) != kind.isReactive())) {
            throw row.error("channel " + Names.quote(suffix) + " has the unit " + Names.quote(symbol)
                    + ", not one such as " + (kind.isReactive() ? "kvarh" : "kWh"));
        }
        // A meter that is replaced may change its unit, so values are stored as power.
        channel = intake.wiring().numberOf(new Channel(nmi, suffix, kind, Unit.KW), row);
        kwPerValue = unit == null ? 0 : unit.meanKw(1, 60L * minutes);
    }

    private Day day(Row row) {
        if (minutes == 0) {
            throw row.error("a 300 record comes before any 200 record");
        }
        int count = MINUTES_A_DAY / minutes;
        int flag = first + 2;
        while (flag < row.size() && (row.cell(flag).length() > 3 || !isQuality(row.cell(flag)))) {
            flag++;
        }
        if (flag != first + 2 + count) {
            throw row.error("the day has " + Math.max(0, flag - first - 2) + " values before its quality flag, but "
                    + minutes + "-minute intervals make " + count);
        }
        double[] values = new double[count];
        for (int k = 0; k < count && channel != Wiring.UNUSED; k++) {
            values[k] = kwPerValue * ReaderContext.ungrouped(row, first + 2 + k, "a value");
        }
        char[] quality = new char[count];
        Arrays.fill(
                quality,
                flag < row.size() ? Character.toUpperCase(row.cell(flag).charAt(0)) : 'A');
        String updated = row.cell(flag + 3);
        LocalDate date = dates.read(row, row.cell(first + 1)).local().toLocalDate();
        return new Day(
                date.atStartOfDay(MARKET_TIME).toEpochSecond(),
                values,
                quality,
                updated.matches("\\d{14}") ? Long.parseLong(updated) : 0);
    }

    private static boolean isQuality(String cell) {
        return !cell.isEmpty() && cell.charAt(0) > '9' && QUALITY.matcher(cell).matches();
    }

    private void markQuality(Row row) {
        if (day == null) {
            throw row.error("a 400 record must follow a 300 record");
        }
        int from = whole(row, 1, "the first interval", day.values().length);
        int to = whole(row, 2, "the last interval", day.values().length);
        String flag = row.cell(first + 3);
        if (from > to || !isQuality(flag)) {
            throw row.error("a 400 record holds its first interval, its last, and a quality such as A, S14 or N");
        }
        Arrays.fill(day.quality(), from - 1, to, Character.toUpperCase(flag.charAt(0)));
    }

    /** Of two versions of a day the one updated later stands, wherever it is in the file. */
    private void storeDay() {
        Day held = day;
        day = null;
        if (held == null || channel == Wiring.UNUSED) {
            return;
        }
        long number = Math.floorDiv(held.midnight(), 86_400);
        long[] updated = updates.computeIfAbsent(
                new Block(channel, Math.floorDiv(number, DAYS_A_BLOCK)), key -> new long[DAYS_A_BLOCK]);
        int at = Math.floorMod(number, DAYS_A_BLOCK);
        if (held.updated() != 0 && held.updated() < updated[at]) {
            supersededDays++;
            return;
        }
        updated[at] = held.updated();
        for (int k = 0; k < held.values().length; k++) {
            char quality = held.quality()[k];
            if (quality != 'A') {
                qualities.merge(quality, 1L, Long::sum);
            }
            if (quality != 'N' && !Double.isNaN(held.values()[k])) {
                intake.store().add(channel, held.midnight() + 60L * minutes * k, 60 * minutes, held.values()[k]);
            }
        }
    }

    private int whole(Row row, int field, String what, int most) {
        double value = row.number(first + field, what);
        if (value < 1 || value > most || value % 1 != 0) {
            throw row.error(what + " is " + row.cell(first + field) + ", but must be a whole number from 1 to " + most);
        }
        return (int) value;
    }

    private void report(boolean ended) {
        Findings findings = intake.findings();
        findings.note("Values are read in the file's own units, and times at UTC+10 all year.");
        long substituted = qualities.getOrDefault('S', 0L) + qualities.getOrDefault('F', 0L);
        long estimated = qualities.getOrDefault('E', 0L);
        long absent = qualities.getOrDefault('N', 0L);
        if (substituted + estimated + absent > 0) {
            findings.warn("Not every value was measured: " + substituted + " substituted and " + estimated
                    + " estimated are used, and " + absent + " marked null are gaps.");
        }
        if (supersededDays > 0) {
            findings.warn("Left out as duplicates of a later update: " + Findings.count(supersededDays, "day") + ".");
        }
        if (!ended) {
            findings.warn("The file does not end with a 900 record, so it may have been cut short.");
        }
    }
}
