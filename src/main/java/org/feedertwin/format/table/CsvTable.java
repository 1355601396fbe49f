package org.feedertwin.format.table;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;

/**
 * A small table with named columns, read whole. The columns may come in any order, below a title.
 *
 * @param notes the columns that were not read, if any
 */
public record CsvTable(List<Row> rows, List<String> notes) {
    /** The most rows of a table that is read whole. */
    public static final int MAX_ROWS = 500_000;

    public static CsvTable read(Path path, List<String> required, List<String> optional) {
        CsvFile file = new CsvFile(path);
        Header header = header(file, required);
        List<String> notes = header.checkAgainst(
                path, Stream.concat(required.stream(), optional.stream()).toList());
        List<Row> rows = new ArrayList<>();
        try (CsvFile.Rows pass = file.rows()) {
            for (Row row; (row = header.nextRow(pass)) != null; ) {
                if (rows.size() == MAX_ROWS) {
                    throw row.error("the table has more than the limit of " + MAX_ROWS + " rows");
                }
                rows.add(row);
            }
        }
        return new CsvTable(List.copyOf(rows), notes);
    }

    /** The first row that has every required name; else the error is about the row that comes closest. */
    private static Header header(CsvFile file, List<String> required) {
        String expected = "the header must have " + String.join(",", required);
        InputException closest = new InputException(file.path(), "the file is empty; " + expected);
        int fewest = Integer.MAX_VALUE;
        for (Row row : file.head(Header.SEARCHED_ROWS)) {
            Header header = Header.of(row);
            List<String> missing =
                    required.stream().filter(name -> header.indexOf(name) < 0).toList();
            if (missing.isEmpty()) {
                return header;
            }
            if (missing.size() < fewest) {
                fewest = missing.size();
                List<String> others = new ArrayList<>(row.cells());
                others.removeIf(cell -> required.contains(Names.normal(cell)));
                String near = Names.nearest(missing.get(0), others)
                        .map(cell -> " (is " + Names.quote(cell) + " meant for it?)")
                        .orElse("");
                closest = row.error("there is no column '" + missing.get(0) + "'" + near + "; " + expected);
            }
        }
        throw closest;
    }
}
