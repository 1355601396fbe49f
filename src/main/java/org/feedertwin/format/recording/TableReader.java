package org.feedertwin.format.recording;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.CsvFile;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** Reads long tables, with a row for each time and device, and wide ones, with a column for each device. */
final class TableReader {
    private static final List<String> DEVICE_COLUMNS =
            List.of("device", "device_id", "meter", "meter_id", "nmi", "name", "id");
    private static final List<String> OTHER_COLUMNS =
            List.of("q_kvar", "v_volts", "produced_kw", "available_kw", "estimated");
    private static final String UNIT = "([km]?(?:w|var)h?)";
    private static final Pattern VALUE_COLUMN =
            Pattern.compile("(?:p|q|(?:re)?active(?:power|energy)?|power|energy|value)?" + UNIT + "|p|power|value");
    private static final Pattern NAME_AND_UNIT = Pattern.compile("(.+?)(?:[ _.][pq])?[ _.(\\[]++" + UNIT + "[)\\]]?");
    private static final Pattern UNIT_ALONE = Pattern.compile("[(\\[]?" + UNIT + "[)\\]]?");
    private static final Pattern OTHER_UNIT = Pattern.compile("(?i)\\b(?:[km]?wh|watts?|mw)\\b");

    /** A column of values, or one device's share of it. */
    private record Values(int column, String heading, int channel) {}

    private final Intake intake;
    private final TimeColumns times;
    private final Row headerRow;
    private final Header header;
    private final @Nullable Row unitsRow;
    private final List<Row> titles;
    private final boolean endLabels;
    private final ZoneId zone;
    private final WallClock clock;
    private final Set<Unit> units = EnumSet.noneOf(Unit.class);
    private @Nullable ZoneOffset lastOffset;

    TableReader(Intake intake, List<Row> head) {
        this.intake = intake;
        times = TimeColumns.find(intake.file().path(), head);
        headerRow = times.headerRow();
        header = Header.of(headerRow);
        int at = head.indexOf(headerRow);
        titles = head.subList(0, at);
        unitsRow = at + 1 < head.size() && isUnitsRow(head.get(at + 1)) ? head.get(at + 1) : null;
        RecordingOptions options = intake.options();
        endLabels = options.labels() == null ? times.endLabels() : options.labels() == RecordingOptions.Labels.END;
        zone = options.timezone() == null ? Objects.requireNonNullElse(times.offset(), intake.zone()) : intake.zone();
        clock = new WallClock(zone, endLabels, intake.store());
    }

    Intake.Layout read() {
        int device = header.indexOfAny(DEVICE_COLUMNS);
        if (device >= 0) {
            readRows(longRows(device));
        } else {
            List<Values> columns = wideColumns();
            readRows(row -> columns);
        }
        Findings findings = intake.findings();
        findings.note("Values are read as " + units.stream().map(Unit::symbol).collect(Collectors.joining(" and "))
                + ", and times as the " + (endLabels ? "end" : "start") + " of their interval"
                + (clock.isUsed() ? ", in " + Times.name(zone) + " where they have no offset." : "."));
        clock.finish(intake.file().path(), intake.wiring().channels(), false, findings);
        return new Intake.Layout(
                device >= 0 ? "long" : "wide",
                endLabels,
                intake.options().step(),
                Objects.requireNonNullElse(lastOffset, zone));
    }

    private void readRows(Function<Row, List<Values>> valuesOf) {
        var dates = new DateColumn(
                intake.options().dateOrder(), () -> DateOrderEvidence.of(intake.file(), header, times.dateColumn()));
        int available = header.indexOfAny(DEVICE_COLUMNS) < 0 ? -1 : header.indexOf("available_kw");
        try (CsvFile.Rows rows = intake.file().rows()) {
            for (Row row; (row = header.nextRow(rows)) != null; ) {
                if (unitsRow != null && row.line() == unitsRow.line()) {
                    continue;
                }
                WrittenTime time = dates.read(row, times.text(row));
                if (time.endOfDay() && !endLabels && intake.options().labels() == null) {
                    throw row.error(
                            "24:00 suggests that times name the end of their interval; give --labels end or start");
                }
                for (Values values : valuesOf.apply(row)) {
                    boolean sun = !row.cell(available).isEmpty()
                            && Header.key(values.heading()).equals("pkw");
                    add(
                            values.channel(),
                            time,
                            Intake.value(row, sun ? available : values.column(), values.heading()),
                            row);
                }
            }
        }
    }

    private void add(int channel, WrittenTime time, double value, Row row) {
        ZoneOffset offset = time.offset();
        if (channel == Wiring.UNUSED) {
            return;
        }
        lastOffset = offset;
        if (offset == null) {
            clock.add(channel, time.localSecond(), value, row.line());
        } else if (!Double.isNaN(value)) {
            intake.store().add(channel, time.localSecond() - offset.getTotalSeconds(), 0, value);
        }
    }

    private Function<Row, List<Values>> longRows(int device) {
        Map<Integer, String> symbols = longColumns(device);
        int channel = header.indexOf("channel");
        Map<String, List<Values>> byDevice = new HashMap<>();
        return row -> byDevice.computeIfAbsent(
                channel < 0 ? row.cell(device) : row.cell(device) + "\n" + row.cell(channel), key -> {
                    String name = row.name(headerRow.cell(device));
                    String meter = channel < 0 ? "" : name;
                    String series = channel < 0 ? name : row.name("channel");
                    List<Values> values = new ArrayList<>();
                    symbols.forEach((column, symbol) ->
                            values.add(new Values(column, headerRow.cell(column), number(meter, series, symbol, row))));
                    return values;
                });
    }

    /** The unit of the column of active power, and of the one of reactive power if there is one. */
    private Map<Integer, String> longColumns(int device) {
        Map<Integer, String> symbols = new LinkedHashMap<>();
        List<String> known = new ArrayList<>(List.of(headerRow.cell(device)));
        for (int column = 0; column < headerRow.size(); column++) {
            Matcher value = VALUE_COLUMN.matcher(Header.key(headerRow.cell(column)));
            if (value.matches()) {
                String symbol = value.group(1) != null ? value.group(1) : unstatedUnit(column);
                if (symbols.values().stream().anyMatch(other -> Unit.isReactive(other) == Unit.isReactive(symbol))) {
                    throw headerRow.error(
                            Names.quote(headerRow.cell(column)) + " is a second column of the same power");
                }
                symbols.put(column, symbol);
            }
            if (value.matches() || times.holdsTimes(column) || column == header.indexOf("channel")) {
                known.add(headerRow.cell(column));
            }
        }
        if (symbols.values().stream().allMatch(Unit::isReactive)) {
            throw headerRow.error("a table with a column of devices needs one named p_kw, or kwh for energy");
        }
        known.addAll(OTHER_COLUMNS);
        intake.findings().warnings().addAll(header.checkAgainst(intake.file().path(), known));
        return symbols;
    }

    private List<Values> wideColumns() {
        List<Values> columns = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (int column = 0; column < headerRow.size(); column++) {
            String heading = Names.normal(headerRow.cell(column));
            if (times.holdsTimes(column) || (heading.isEmpty() && column < times.dateColumn())) {
                continue;
            }
            if (heading.isEmpty()) {
                intake.findings().warn("Column " + (column + 1) + " has no heading, and is not read.");
                continue;
            }
            Matcher withUnit = NAME_AND_UNIT.matcher(heading);
            boolean stated = heading.length() < 500 && withUnit.matches();
            String name = stated && !intake.wiring().knows(heading) ? withUnit.group(1) : heading;
            String symbol = stated ? withUnit.group(2) : unstatedUnit(column);
            if (!seen.add(name + " " + Unit.isReactive(symbol))) {
                throw headerRow.error("there are two columns for " + Names.quote(name));
            }
            int channel = number("", name, symbol, headerRow);
            if (channel != Wiring.UNUSED) {
                columns.add(new Values(column, Names.quote(headerRow.cell(column)), channel));
            }
        }
        return columns;
    }

    /** For a heading without a unit: the one in the row below, else kW, unless a title speaks of another. */
    private String unstatedUnit(int column) {
        Matcher below = UNIT_ALONE.matcher(unitsRow == null ? "" : Names.normal(unitsRow.cell(column)));
        if (below.matches()) {
            return below.group(1);
        }
        for (Row title : intake.options().unit() == null ? titles : List.<Row>of()) {
            Matcher other = OTHER_UNIT.matcher(String.join(" ", title.cells()));
            if (other.find()) {
                throw title.error("the title speaks of " + other.group() + ", but values are taken as kW unless a"
                        + " heading says otherwise; give --unit kw, w, mw, kwh, wh or mwh");
            }
        }
        return "kw";
    }

    private int number(String meter, String name, String symbol, Row where) {
        Unit given = intake.options().unit();
        Unit unit = given != null ? given : Objects.requireNonNull(Unit.of(symbol));
        units.add(unit);
        Channel.Kind kind = Unit.isReactive(symbol) ? Channel.Kind.REACTIVE_POWER : Channel.Kind.POWER;
        return intake.wiring().numberOf(new Channel(meter, name, kind, unit), where);
    }

    private boolean isUnitsRow(Row row) {
        return !WrittenTime.isDate(times.text(row))
                && row.cells().stream().noneMatch(cell -> cell.matches("[-\\d.,]+"))
                && row.cells().stream()
                        .anyMatch(cell -> UNIT_ALONE.matcher(Names.normal(cell)).matches());
    }
}
