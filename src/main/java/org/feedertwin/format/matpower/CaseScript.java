package org.feedertwin.format.matpower;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;

/**
 * Follows a case file's statements, and holds the tables that they leave.
 *
 * <p>The data are set once each. After that, only whole columns of loads or impedances may be rescaled, which is how
 * distribution cases convert from kW and ohms.
 */
final class CaseScript {
    static final int MAX_ROWS = 1_000_000;
    static final int MAX_COLUMNS = 1000;
    static final int MAX_CONVERSIONS = 100;

    private static final Set<String> TABLES = Set.of("bus", "gen", "branch", "gencost", "dcline");
    private static final Set<String> OPF_EXTENSIONS = Set.of("A", "N", "reserves", "if", "softlims");
    private static final Set<String> HARMLESS = Set.of("clc", "disp", "fprintf", "warning", "format");
    private static final Set<String> ENDINGS = Set.of("return", "end", "endfunction", "function");
    private static final Set<String> BLOCK_PARTS =
            Set.of("if", "else", "elseif", "for", "while", "switch", "try", "parfor");
    private static final Map<String, List<Column>> CONVERTIBLE = Map.of(
            "bus", List.of(Column.PD, Column.QD, Column.GS, Column.BS),
            "branch", List.of(Column.BR_R, Column.BR_X, Column.BR_B));

    private final Path file;
    private final Cursor source;
    private final Map<String, Double> scalars = new HashMap<>();
    private final Map<String, Table> tables = new HashMap<>();
    private final Set<String> extensions = new TreeSet<>();
    private final Arithmetic arithmetic;

    /** What stands before a field's name: "mpc.", or nothing in version 1 of the format. */
    private String prefix = "mpc.";

    private int conversions;

    CaseScript(Path file, String text) {
        this.file = file;
        this.source = new Cursor(file, text);
        this.arithmetic = new Arithmetic(source, scalars, tables);
        boolean first = true;
        while (nextStatement() && statement(first)) {
            first = false;
            if (!source.atEndOfStatement()) {
                throw source.expected("the end of the statement");
            }
        }
    }

    double baseMva() {
        Double value = scalars.get(prefix + "baseMVA");
        if (value == null) {
            throw missing("baseMVA");
        }
        return value;
    }

    /** The rows of a table that every case has. */
    List<Table.Row> required(String field, int columns) {
        if (!tables.containsKey(prefix + field)) {
            throw missing(field);
        }
        return optional(field, columns);
    }

    List<Table.Row> optional(String field, int columns) {
        Table table = tables.getOrDefault(prefix + field, new Table(List.of()));
        if (!table.rows().isEmpty() && table.width() < columns) {
            throw table.rows()
                    .get(0)
                    .error(prefix + field + " needs at least " + columns + " columns but has " + table.width());
        }
        return table.rows();
    }

    /** The fields that add constraints or costs to MATPOWER's optimal power flow. */
    Set<String> extensions() {
        return extensions;
    }

    private InputException missing(String field) {
        return new InputException(file, "this is not a MATPOWER case: it does not set " + prefix + field);
    }

    private boolean nextStatement() {
        while (source.atEndOfStatement() && source.peek() != Cursor.END) {
            source.advance();
        }
        return source.peek() != Cursor.END;
    }

    /** Follows one statement, and tells whether the function goes on. */
    private boolean statement(boolean first) {
        if (source.take('[')) {
            columnNames();
            return true;
        }
        if (!source.atName()) {
            throw source.expected("a statement");
        }
        String name = source.name();
        if (first && name.equals("function")) {
            prefix = source.atName() ? source.name() + "." : "";
            source.skipStatement();
        } else if (ENDINGS.contains(name)) {
            return false;
        } else if (name.equals("define_constants")) {
            Stream.of(Column.values()).forEach(column -> scalars.put(column.name(), (double) column.number()));
        } else if (name.equals("if")) {
            skipBlockThatIsOff();
        } else if (HARMLESS.contains(name)) {
            source.skipStatement();
        } else {
            assignment(name);
        }
        return true;
    }

    private void columnNames() {
        List<String> names = new ArrayList<>();
        while (!source.take(']')) {
            names.add(source.take('~') ? "~" : source.name());
            source.take(',');
        }
        source.require('=');
        int[] numbers = Column.outputsOf(source.name());
        if (names.size() > numbers.length || names.stream().anyMatch(name -> name.contains("."))) {
            throw unsupported();
        }
        for (int k = 0; k < names.size(); k++) {
            scalars.put(names.get(k), (double) numbers[k]);
        }
        if (source.take('(')) {
            source.require(')');
        }
    }

    /** Some cases carry optional changes behind a switch. While it is off they alter nothing. */
    private void skipBlockThatIsOff() {
        InputException refusal = unsupported();
        if (arithmetic.expression() != 0 || !source.atEndOfStatement()) {
            throw refusal;
        }
        while (nextStatement()) {
            String word = source.atName() ? source.name() : "";
            if (word.equals("end") || word.equals("endif")) {
                return;
            }
            if (BLOCK_PARTS.contains(word)) {
                break;
            }
            source.skipStatement();
        }
        throw refusal;
    }

    private void assignment(String name) {
        String field = name.startsWith(prefix) ? name.substring(prefix.length()).split("\\.", -1)[0] : "";
        if (TABLES.contains(field)) {
            tableStatement(name, field);
        } else if (field.equals("baseMVA")) {
            if (scalars.containsKey(name) || !source.take('=')) {
                throw unsupported();
            }
            double value = arithmetic.expression();
            if (!(value >= 1e-9 && value <= 1e9)) {
                throw source.error("baseMVA must be between 1e-9 and 1e9, not " + value);
            }
            scalars.put(name, value);
        } else if (!prefix.isEmpty() && !field.isEmpty()) {
            if (OPF_EXTENSIONS.contains(field)) {
                extensions.add(prefix + field);
            }
            source.skipStatement();
        } else if (prefix.equals(name + ".") || !source.take('=')) {
            throw unsupported();
        } else if (source.atString() || source.peek() == '[' || source.peek() == '{') {
            scalars.remove(name);
            source.skipStatement();
        } else {
            scalars.put(name, arithmetic.expression());
        }
    }

    private void tableStatement(String name, String field) {
        Table table = tables.get(name);
        if (table != null) {
            convert(name, table, CONVERTIBLE.getOrDefault(field, List.of()));
        } else if (name.equals(prefix + field) && source.take('=') && source.take('[')) {
            tables.put(name, matrix(name));
        } else {
            throw unsupported();
        }
    }

    private Table matrix(String name) {
        int opening = source.line();
        List<Table.Row> rows = new ArrayList<>();
        while (!source.take(']')) {
            if (source.peek() == Cursor.END) {
                throw new InputException(file, opening, "the bracket of " + name + " is never closed");
            }
            if (source.take(';') || source.take('\n')) {
                continue;
            }
            Table.Row row = new Table.Row(file, source.line(), cells());
            if (!rows.isEmpty() && row.width() != rows.get(0).width()) {
                throw row.error("this row of " + name + " has " + row.width() + " columns but the first has "
                        + rows.get(0).width());
            }
            rows.add(row);
            if (rows.size() > MAX_ROWS) {
                throw row.error(name + " has more rows than the limit of " + MAX_ROWS);
            }
        }
        return new Table(rows);
    }

    private double[] cells() {
        DoubleStream.Builder cells = DoubleStream.builder();
        boolean parted = true;
        for (int count = 1; source.skipBlanks() != Cursor.END && ";\n]".indexOf(source.peek()) < 0; count++) {
            if (!parted && !source.followsBlank()) {
                throw source.expected("a blank or a comma after a number");
            }
            if (count > MAX_COLUMNS) {
                throw source.error("this row has more columns than the limit of " + MAX_COLUMNS);
            }
            cells.add(arithmetic.cell());
            parted = source.take(',');
        }
        return cells.build().toArray();
    }

    /** The statement {@code table(:, columns) = table(:, columns) * or / scalar}. */
    private void convert(String name, Table table, List<Column> allowed) {
        InputException refusal = unsupported();
        int[] targets = wholeColumns(name, table, refusal);
        if (!source.take('=') || !source.atName() || !source.name().equals(name)) {
            throw refusal;
        }
        int[] origins = wholeColumns(name, table, refusal);
        double factor = arithmetic.scaled(1);
        boolean convertible = IntStream.concat(IntStream.of(targets), IntStream.of(origins))
                .allMatch(number -> allowed.stream().anyMatch(column -> column.number() == number));
        if (!convertible || targets.length != origins.length || !source.atEndOfStatement()) {
            throw refusal;
        }
        if (!Double.isFinite(factor)) {
            throw source.error("the factor of this conversion is " + factor);
        }
        if (++conversions > MAX_CONVERSIONS) {
            throw source.error("the case has more conversions than the limit of " + MAX_CONVERSIONS);
        }
        for (Table.Row row : table.rows()) {
            double[] values = IntStream.of(origins).mapToDouble(row::cell).toArray();
            for (int k = 0; k < targets.length; k++) {
                row.set(targets[k], values[k] * factor);
            }
        }
    }

    private int[] wholeColumns(String name, Table table, InputException refusal) {
        if (!(source.take('(') && source.take(':') && source.take(','))) {
            throw refusal;
        }
        boolean listed = source.take('[');
        double[] numbers = listed ? cells() : new double[] {arithmetic.expression()};
        if ((listed && !source.take(']')) || !source.take(')')) {
            throw refusal;
        }
        return DoubleStream.of(numbers)
                .mapToInt(number -> arithmetic.index(number, table.width(), "column", name))
                .toArray();
    }

    private InputException unsupported() {
        return source.error("this statement may alter the case and is not supported; put its result in the tables,"
                + " for instance with MATPOWER's savecase");
    }
}
