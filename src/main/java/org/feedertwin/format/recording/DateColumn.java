package org.feedertwin.format.recording;

import java.util.Optional;
import java.util.function.Supplier;
import org.feedertwin.format.Names;
import org.feedertwin.format.recording.RecordingOptions.DateOrder;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** Reads the dates of one column, all in one order of day and month. */
final class DateColumn {
    private final Supplier<Optional<DateOrder>> evidence;
    private @Nullable DateOrder order;
    private String lastText = "";
    private @Nullable WrittenTime last;

    /** @param given the order that the user named, which spares looking for evidence */
    DateColumn(@Nullable DateOrder given, Supplier<Optional<DateOrder>> evidence) {
        this.order = given;
        this.evidence = evidence;
    }

    WrittenTime read(Row row, String text) {
        if (last == null || !text.equals(lastText)) {
            last = WrittenTime.parse(text, () -> order(row, text));
            lastText = text;
        }
        if (last != null) {
            return last;
        } else if (order != null && WrittenTime.isDate(text)) {
            throw row.error(Names.quote(text) + " is no date in the order " + Names.normal(order.name())
                    + ", in which this file is read; check the file's dates, or --date-order");
        }
        throw row.error(text.isEmpty() ? "the time is empty" : Times.notATime(text));
    }

    private DateOrder order(Row row, String text) {
        if (order == null) {
            order = evidence.get()
                    .orElseThrow(() -> row.error("day and month are ambiguous in " + Names.quote(text)
                            + ", and no other date settles it; give --date-order dmy, mdy or ymd"));
        }
        return order;
    }
}
