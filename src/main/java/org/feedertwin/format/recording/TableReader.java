package org.feedertwin.format.recording;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedertwin.format.table.CsvFile;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** Reads long tables, with a row for each time and device, and wide ones, with a column for each device. */
final class TableReader {
    private static final Pattern TOTAL = Pattern.compile("(?i)(?:grand |sub)?(?:totals?|sum|average|mean):?");

    private static final Pattern ZONE = Pattern.compile(
            "\\b(?:(?:UTC|GMT)(?:[-+]\\d[:\\d]*)?|AEST|(?:Africa|America|Asia|Australia|Europe|Pacific)/\\w+)\\b");

    private final ReaderContext intake;
    private final List<Row> head;
    private final TimeColumns times;
    private final Header header;
    private final ColumnUnits units;
    private final ValueColumns values;
    private final boolean endLabels;
    private final ZoneId zone;
    private final WallClock clock;
    private final Midnights midnights = new Midnights();
    private @Nullable ZoneOffset lastOffset;
    private long totals;

    TableReader(ReaderContext intake, List<Row> head) {
        this.intake = intake;
        this.head = head;
        times = TimeColumns.find(intake.file().path(), head);
        header = Header.of(times.headerRow());
        units = new ColumnUnits(intake.options().unit(), times, head);
        values =
                LongColumns.fit(header) ? new LongColumns(intake, times, units) : new WideColumns(intake, times, units);
        RecordingOptions options = intake.options();
        endLabels = options.labels() == null ? times.endLabels() : options.labels() == RecordingOptions.Labels.END;
        zone = options.timezone() == null ? Objects.requireNonNullElse(times.offset(), intake.zone()) : intake.zone();
        clock = new WallClock(zone, endLabels, intake.store());
    }

    ReaderContext.Layout read() {
        var dates = new DateColumn(
                intake.options().dateOrder(), () -> DateOrderEvidence.of(intake.file(), header, times.dateColumn()));
        try (CsvFile.Rows rows = intake.file().rows()) {
            for (Row row; (row = header.nextRow(rows)) != null; ) {
                if (isTotal(row)) {
                    totals++;
                } else if (!units.isUnitsRow(row)) {
                    add(row, dates.read(row, times.text(row)));
                }
            }
        }
        Findings findings = intake.findings();
        findings.note("Values are read as " + units.used()
                + ", and times as the " + (endLabels ? "end" : "start") + " of their interval"
                + (clock.isUsed() ? ", in " + Times.name(zone) + " where they have no offset." : "."));
        if (clock.isUsed() && intake.options().timezone() == null && times.offset() == null) {
            warnOfAnotherZone();
        }
        if (totals > 0) {
            findings.note("Left out: " + Findings.count(totals, "row") + " of totals.");
        }
        clock.finish(intake.file().path(), intake.wiring().channels(), false, findings);
        return new ReaderContext.Layout(
                values.layout(), endLabels, intake.options().step(), Objects.requireNonNullElse(lastOffset, zone));
    }

    /** A zone in a title or a remark may be that of the export's own time stamp, so it is not taken on trust. */
    private void warnOfAnotherZone() {
        for (Row row : head) {
            Matcher named = ZONE.matcher(String.join(" ", row.cells()));
            if (named.find() && !named.group().equals(Times.name(zone))) {
                intake.findings()
                        .warn(row.place() + ": the file speaks of " + named.group() + ", but its times are read in "
                                + Times.name(zone) + "; --timezone settles it.");
                return;
            }
        }
    }

    private boolean isTotal(Row row) {
        String time = row.cell(times.dateColumn());
        return (time.isEmpty() || Character.isLetter(time.charAt(0)))
                && TOTAL.matcher(time.isEmpty() ? row.cell(0) : time).matches();
    }

    private void add(Row row, WrittenTime written) {
        List<ValueColumns.Column> columns = values.of(row);
        boolean mayEnd = endLabels || intake.options().labels() == null;
        WrittenTime time =
                mayEnd && !columns.isEmpty() ? midnights.place(columns.get(0).channel(), written) : written;
        if (time.endOfDay() && mayEnd && !endLabels) {
            throw row.error((written.endOfDay() ? "24:00" : "0:00 at the end of its day")
                    + " suggests that times name the end of their interval; give --labels end or start");
        }
        ZoneOffset offset = time.offset();
        lastOffset = offset;
        for (ValueColumns.Column column : columns) {
            double value = column.read(row);
            if (offset == null) {
                clock.add(column.channel(), time.localSecond(), value, row.line());
            } else if (!Double.isNaN(value)) {
                intake.store().add(column.channel(), time.localSecond() - offset.getTotalSeconds(), 0, value);
            }
        }
    }
}
