package org.feedertwin.format.recording;

import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** The unit of a table's values: from {@code --unit}, a heading, a row or a column of units, and else kW. */
final class ColumnUnits {
    static final String SYMBOL = "[km]?(?:w|var)h?";

    private static final List<String> HEADINGS = List.of("unit", "units", "uom", "unit_of_measure");
    private static final Pattern ALONE = Pattern.compile("[(\\[]?(" + SYMBOL + ")[)\\]]?");
    private static final Pattern IN_TITLE = Pattern.compile("(?i)\\b(?:[km]?wh|watts?|mw|in w)\\b|[(\\[]w[)\\]]");

    private final @Nullable Unit given;
    private final int column;
    private final List<Row> titles;
    private final @Nullable Row unitsRow;
    private final Set<Unit> used = EnumSet.noneOf(Unit.class);

    ColumnUnits(@Nullable Unit given, TimeColumns times, List<Row> head) {
        this.given = given;
        column = Header.of(times.headerRow()).indexOfAny(HEADINGS);
        int at = head.indexOf(times.headerRow());
        titles = head.subList(0, at);
        unitsRow = at + 1 < head.size() && holdsOnlyUnits(head.get(at + 1), times) ? head.get(at + 1) : null;
    }

    private static boolean holdsOnlyUnits(Row row, TimeColumns times) {
        List<String> cells = row.cells().stream()
                .filter(cell -> !isBlank(cell))
                .map(Names::normal)
                .toList();
        return !WrittenTime.isDate(times.text(row))
                && cells.stream().noneMatch(cell -> cell.matches("[-\\d.,]+"))
                && (cells.isEmpty() || cells.stream().anyMatch(ALONE.asMatchPredicate()));
    }

    private static boolean isBlank(String cell) {
        return cell.isEmpty() || cell.equals("-");
    }

    boolean isUnitsRow(Row row) {
        return unitsRow != null && row.line() == unitsRow.line();
    }

    boolean holdsUnits(int candidate) {
        return candidate == column;
    }

    /** Whether anything but its heading gives a column's unit. */
    boolean isStated(int valueColumn) {
        return given != null || column >= 0 || (unitsRow != null && !isBlank(unitsRow.cell(valueColumn)));
    }

    /** What a row has in the column of units, if there is one. */
    String cell(Row row) {
        return row.cell(column);
    }

    /** The symbol of one value, as the file states it. A heading's must agree with a cell's. */
    String symbol(int valueColumn, @Nullable String inHeading, Row row) {
        boolean ownCell = column >= 0 && (inHeading == null || !Unit.isReactive(inHeading));
        Row stating = ownCell || unitsRow == null ? row : unitsRow;
        String cell = ownCell ? cell(row) : unitsRow == null ? "" : unitsRow.cell(valueColumn);
        Matcher written = ALONE.matcher(Names.normal(cell));
        if (written.matches() && (inHeading == null || inHeading.equals(written.group(1)))) {
            return written.group(1);
        }
        if (given == null && !isBlank(cell) && (inHeading == null || written.matches())) {
            throw stating.error("the unit is " + Names.quote(cell)
                    + (inHeading == null
                            ? ", not one such as kW, kWh or kvar"
                            : ", but the heading says " + inHeading));
        }
        if (given == null && inHeading == null && ownCell) {
            throw row.error("the unit is empty");
        }
        return inHeading != null ? inHeading : unstated();
    }

    private String unstated() {
        for (Row title : given == null ? titles : List.<Row>of()) {
            Matcher other = IN_TITLE.matcher(String.join(" ", title.cells()));
            if (other.find()) {
                throw title.error("the title speaks of " + other.group() + ", but values are taken as kW unless a"
                        + " heading says otherwise; give --unit kw, w, mw, kwh, wh or mwh");
            }
        }
        return "kw";
    }

    /** The unit in which a channel with this symbol is read. */
    Unit take(String symbol) {
        Unit unit = given != null ? given : Objects.requireNonNull(Unit.of(symbol));
        used.add(unit);
        return unit;
    }

    String used() {
        return used.stream().map(Unit::symbol).collect(Collectors.joining(" and "));
    }
}
