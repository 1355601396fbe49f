package org.feedertwin.testing;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Row;

/** The tables of reference values for the studies. */
public final class ReferenceTable {
    private ReferenceTable() {}

    public static List<Row> rows(String relative, String column) {
        return CsvTable.read(Prerequisites.shared(relative), List.of(column), List.of())
                .rows();
    }

    public static Map<String, Row> byKey(String relative, String column) {
        return rows(relative, column).stream().collect(Collectors.toMap(row -> row.text(column), row -> row));
    }

    /** MATPOWER's results, and the published ones, for a case. */
    public static Row matpower(String name) {
        return Objects.requireNonNull(byKey("matpower/expected.csv", "case").get(name), name);
    }
}
