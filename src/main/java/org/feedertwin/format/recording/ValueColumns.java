package org.feedertwin.format.recording;

import java.util.List;
import org.feedertwin.format.table.Row;

/** Which cells of a table's row are readings, and of which channels. */
interface ValueColumns {
    /** @param preferred a column whose value stands instead wherever it has one, or -1 */
    record Column(int index, int preferred, String heading, int channel) {
        double read(Row row) {
            return ReaderContext.value(row, row.cell(preferred).isEmpty() ? index : preferred, heading);
        }
    }

    /** Those of channels that feed something. */
    List<Column> of(Row row);

    String layout();
}
