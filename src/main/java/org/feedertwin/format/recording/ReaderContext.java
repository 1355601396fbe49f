package org.feedertwin.format.recording;

import java.time.Duration;
import java.time.ZoneId;
import java.util.Set;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.CsvFile;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/**
 * What the reader of any layout works with.
 *
 * @param zone of times without an offset
 */
record ReaderContext(
        CsvFile file, RecordingOptions options, ZoneId zone, Wiring wiring, SampleStore store, Findings findings) {

    /**
     * What a reader has learnt of its file.
     *
     * @param step how long each sample lasts, if that is known and the same for all
     * @param clock the zone or offset that its times are written in
     */
    record Layout(String name, boolean endLabels, @Nullable Duration step, ZoneId clock) {}

    private static final Set<String> NO_VALUE = Set.of("nan", "na", "n/a", "#n/a", "null", "none", "-", "--");
    private static final double LARGEST = 1e12;

    /** A reading, or NaN where the cell says that there is none. */
    static double value(Row row, int column, String what) {
        String text = row.cell(column);
        if (text.isEmpty()
                || (!Character.isDigit(text.charAt(text.length() - 1)) && NO_VALUE.contains(Names.normal(text)))) {
            return Double.NaN;
        }
        double value = row.number(column, what);
        if (Math.abs(value) > LARGEST) {
            throw row.error(what + " is " + Names.quote(text) + ", which is beyond any feeder");
        }
        return value;
    }

    /** As {@link #value}, in a format that never sets off thousands: a lone mark is the decimal one. */
    static double ungrouped(Row row, int column, String what) {
        double value = row.ungroupedNumber(column);
        return Math.abs(value) <= LARGEST ? value : value(row, column, what);
    }

    /** Refuses the options that a layout leaves no room for. */
    void refuseTableOptions(String layout) {
        if (options.unit() != null || options.labels() != null || options.step() != null) {
            throw new InputException(
                    file.path(),
                    layout + " has its own units and intervals; leave out --unit, --labels and --step-minutes");
        }
    }
}
