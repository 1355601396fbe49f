package org.feedertwin.format.recording;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** The readings of a wide table: each heading names a device or a meter, and perhaps a unit. */
final class WideColumns implements ValueColumns {
    private static final Pattern NAME_AND_UNIT =
            Pattern.compile("(.+?)(?:[ _.][pq])?[ _.(\\[]++(" + ColumnUnits.SYMBOL + ")[)\\]]?");
    private static final Pattern NUMERIC = Pattern.compile("[-+\u2212]?[.,]?\\d");
    private static final int LONGEST_HEADING = 500;
    private static final double FURTHEST_SOURCE_PU = 0.5;

    private record Series(int column, String name, @Nullable String symbol) {}

    private final ReaderContext intake;
    private final ColumnUnits units;
    private final Row headerRow;
    private final List<Series> series = new ArrayList<>();

    /** Columns that name no device. They are taken for remarks until one holds a number. */
    private final List<Series> remarks = new ArrayList<>();

    private final Map<String, List<Column>> byUnit = new HashMap<>();
    private int sourceColumn = -1;

    WideColumns(ReaderContext intake, TimeColumns times, ColumnUnits units) {
        this.intake = intake;
        this.units = units;
        headerRow = times.headerRow();
        Set<String> seen = new HashSet<>();
        List<String> quantities = new ArrayList<>();
        for (int column = 0; column < headerRow.size(); column++) {
            String heading = Names.normal(headerRow.cell(column));
            if (times.holdsTimes(column)
                    || units.holdsUnits(column)
                    || (heading.isEmpty() && column < times.dateColumn())) {
                continue;
            }
            if (heading.isEmpty()) {
                intake.findings().warn("Column " + (column + 1) + " has no heading, and is not read.");
                continue;
            }
            if (heading.equals(Channel.SOURCE_VOLTAGE.name())) {
                if (sourceColumn >= 0) {
                    throw headerRow.error("there are two columns for " + heading);
                }
                sourceColumn = column;
                continue;
            }
            Series next = series(column, heading);
            if (!intake.wiring().isMapped() && !intake.wiring().knows(next.name()) && LongColumns.isQuantity(heading)) {
                quantities.add(heading);
            }
            if (!seen.add(next.name() + " " + (next.symbol() != null && Unit.isReactive(next.symbol())))) {
                throw headerRow.error("there are two columns for " + Names.quote(next.name()));
            }
            (intake.wiring().isMapped() || intake.wiring().knows(next.name()) ? series : remarks).add(next);
        }
        if (series.isEmpty() && !quantities.isEmpty()) {
            throw headerRow.error(
                    "the table has " + quantities.get(0) + " but no device column to say whose readings these are;"
                            + " add a column 'device', name this one after its load or inverter, or tie it to one with --map");
        }
        if (!remarks.isEmpty()) {
            List<String> names =
                    remarks.stream().map(remark -> Names.quote(remark.name())).toList();
            intake.findings().warn(headerRow.place() + ": columns that are not read: " + Names.list(names) + ".");
        }
    }

    private Series series(int column, String heading) {
        Matcher withUnit = NAME_AND_UNIT.matcher(heading);
        if (heading.length() > LONGEST_HEADING || !withUnit.matches()) {
            return new Series(column, heading, null);
        }
        return new Series(column, intake.wiring().knows(heading) ? heading : withUnit.group(1), withUnit.group(2));
    }

    @Override
    public List<Column> of(Row row) {
        for (Series remark : remarks) {
            if (NUMERIC.matcher(row.cell(remark.column())).lookingAt()) {
                intake.wiring().target(remark.name(), headerRow);
            }
        }
        List<Column> columns = byUnit.computeIfAbsent(units.cell(row), key -> columns(row));
        // Volts or percent in that column would otherwise pass for a feeder that diverges.
        if (sourceColumn >= 0 && Math.abs(columns.get(0).read(row) - 1) > FURTHEST_SOURCE_PU) {
            throw row.error("source.v_pu is " + row.cell(sourceColumn) + ", but must be in per unit, from 0.5 to 1.5");
        }
        return columns;
    }

    private List<Column> columns(Row row) {
        Wiring wiring = intake.wiring();
        List<Column> columns = new ArrayList<>();
        if (sourceColumn >= 0) {
            columns.add(new Column(
                    sourceColumn,
                    -1,
                    Channel.SOURCE_VOLTAGE.name(),
                    wiring.numberOf(Channel.SOURCE_VOLTAGE, headerRow)));
        }
        for (Series each : series) {
            String symbol = wiring.knows(each.name()) ? units.symbol(each.column(), each.symbol(), row) : "kw";
            Channel.Kind kind = wiring.isMapped() ? Channel.Kind.named(each.name()) : Channel.Kind.POWER;
            Unit unit = wiring.knows(each.name()) ? units.take(symbol) : Unit.KW;
            int number = wiring.numberOf(new Channel("", each.name(), kind.in(symbol), unit), headerRow);
            if (number != Wiring.UNUSED) {
                columns.add(new Column(each.column(), -1, Names.quote(headerRow.cell(each.column())), number));
            }
        }
        return columns;
    }

    @Override
    public String layout() {
        return "wide";
    }
}
