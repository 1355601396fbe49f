package org.feedertwin.format.recording;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import org.feedertwin.format.recording.RecordingOptions.DateOrder;
import org.feedertwin.format.table.CsvFile;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** Works out from a file's dates whether the day or the month comes first. */
final class DateOrderEvidence {
    private @Nullable DateOrder shown;
    private boolean orderMatters;
    private boolean dotted;
    private boolean shortYear;
    private final Set<String> firstFields = new HashSet<>();
    private final Set<String> lastFields = new HashSet<>();

    /** Looks down a column for as long as it takes. */
    static Optional<DateOrder> of(CsvFile file, Header header, int column) {
        var evidence = new DateOrderEvidence();
        try (CsvFile.Rows rows = file.rows()) {
            String previous = "";
            for (Row row; !evidence.isSettled() && (row = header.nextRow(rows)) != null; previous = row.cell(column)) {
                if (!row.cell(column).equals(previous)) {
                    evidence.add(row.cell(column));
                }
            }
        }
        return evidence.order();
    }

    void add(String text) {
        Matcher date = WrittenTime.SHORT_DATE.matcher(text);
        if (!date.find()) {
            return;
        }
        int first = Integer.parseInt(date.group(1));
        int second = Integer.parseInt(date.group(3));
        if (shown == null && Math.max(first, second) > 12) {
            shown = first > 12 ? DateOrder.DMY : DateOrder.MDY;
        }
        orderMatters |= first != second;
        dotted |= date.group(2).equals(".");
        shortYear |= date.group(4).length() == 2;
        firstFields.add(date.group(1));
        lastFields.add(date.group(4));
    }

    /** Dates with dots have the day first wherever they are used. */
    Optional<DateOrder> order() {
        boolean yearMayLead = shortYear && firstFields.size() < lastFields.size();
        if (yearMayLead) {
            return Optional.empty();
        }
        return Optional.ofNullable(shown == null && (dotted || !orderMatters) ? DateOrder.DMY : shown);
    }

    private boolean isSettled() {
        return shown != null && (!shortYear || firstFields.size() > lastFields.size() + 1);
    }
}
