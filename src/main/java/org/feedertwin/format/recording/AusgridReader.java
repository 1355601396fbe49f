package org.feedertwin.format.recording;

import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedertwin.format.table.CsvFile;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;

/**
 * Reads Ausgrid's solar-home layout: a row for each customer, channel and day, with 48 half hours of kWh that are
 * labelled by their end in wall-clock time, on the days when the clocks change too.
 */
final class AusgridReader {
    private static final int SLOTS = 48;
    private static final Duration SLOT = Duration.ofMinutes(30);
    private static final String HOME_ZONE = "Australia/Sydney";
    private static final List<String> CATEGORIES = List.of("gc", "cl", "gg");

    private AusgridReader() {}

    static boolean isHeader(Row row) {
        Header header = Header.of(row);
        return header.indexOf("customer") >= 0 && header.indexOf("consumption category") >= 0;
    }

    static ReaderContext.Layout read(ReaderContext intake, Row headerRow) {
        intake.refuseTableOptions("Ausgrid's layout");
        Header header = Header.of(headerRow);
        int[] slots = slotColumns(headerRow);
        int needed = 1 + IntStream.of(slots).max().orElseThrow();
        int dateColumn = header.indexOf("date");
        if (dateColumn < 0) {
            throw headerRow.error("there is no column 'date'");
        }
        var dates = new DateColumn(
                intake.options().dateOrder(),
                () -> DateOrderEvidence.of(intake.file(), header, dateColumn)
                        .or(() -> Optional.of(RecordingOptions.DateOrder.DMY)));
        var clock = new WallClock(intake.zone(), false, intake.store());
        long estimatedDays = 0;
        try (CsvFile.Rows rows = intake.file().rows()) {
            for (Row row; (row = header.nextRow(rows)) != null; ) {
                String category = row.choice("consumption category", CATEGORIES);
                Channel.Kind kind = category.equals("gg") ? Channel.Kind.GENERATION : Channel.Kind.CONSUMPTION;
                int channel =
                        intake.wiring().numberOf(new Channel(row.name("customer"), category, kind, Unit.KWH), row);
                if (channel == Wiring.UNUSED) {
                    continue;
                }
                if (row.written() < needed) {
                    throw row.error(
                            "the row has " + Math.max(0, row.written() + SLOTS - needed) + " half hours, not 48");
                }
                long midnight = dates.read(row, row.cell(dateColumn))
                                .local()
                                .toLocalDate()
                                .toEpochDay()
                        * 86_400;
                for (int slot = 0; slot < SLOTS; slot++) {
                    double kwh = ReaderContext.value(row, slots[slot], headerRow.cell(slots[slot]));
                    clock.add(channel, midnight + slot * SLOT.toSeconds(), kwh, row.line());
                }
                estimatedDays += row.has("row quality") ? 1 : 0;
            }
        }
        report(intake, estimatedDays);
        clock.finish(intake.file().path(), intake.wiring().channels(), true, intake.findings());
        return new ReaderContext.Layout("ausgrid", false, SLOT, intake.zone());
    }

    /** The column of each half hour. The day's last is headed 0:00 or 24:00, and cannot stand first. */
    private static int[] slotColumns(Row header) {
        int[] columns = new int[SLOTS];
        Arrays.fill(columns, -1);
        int count = 0;
        for (int column = 0; column < header.size(); column++) {
            long end = WrittenTime.secondOfDay(header.cell(column));
            if (end >= 0 && end % SLOT.toSeconds() == 0) {
                columns[Math.floorMod(end / SLOT.toSeconds() - 1, SLOTS)] = column;
            }
            count += end >= 0 ? 1 : 0;
        }
        boolean namesStarts = columns[SLOTS - 1] + 1 == columns[0];
        if (count != SLOTS || namesStarts || IntStream.of(columns).anyMatch(column -> column < 0)) {
            throw header.error("Ausgrid's layout has 48 columns from 0:30 to 0:00, and this header does not");
        }
        return columns;
    }

    private static void report(ReaderContext intake, long estimatedDays) {
        Findings findings = intake.findings();
        String zone = Times.name(intake.zone());
        findings.note("Values are read as kWh, and times as the end of their half hour, in " + zone + ".");
        if (estimatedDays > 0) {
            findings.warn("Ausgrid marks " + Findings.count(estimatedDays, "row") + " as partly estimated.");
        }
        if (intake.options().timezone() == null
                && !intake.zone().getRules().equals(ZoneId.of(HOME_ZONE).getRules())) {
            findings.warn("Ausgrid's times are Sydney's, but are read in the feeder's time zone, " + zone
                    + ". Set 'timezone: " + HOME_ZONE + "' in feeder.yaml, or give --timezone " + HOME_ZONE + ".");
        }
    }
}
