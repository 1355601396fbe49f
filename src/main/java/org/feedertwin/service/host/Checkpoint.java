package org.feedertwin.service.host;

import java.util.List;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/**
 * All that a feeder has done since its last checkpoint, to be stored as one.
 *
 * @param position that of the last journal entry whose effect is in {@code state}
 * @param days the totals that the records have changed
 * @param act the one that led to the records, if any did
 */
public record Checkpoint(
        long position,
        TwinState state,
        List<Reading> readings,
        List<DecisionRecord> records,
        List<DayTotals> days,
        @Nullable RecordedAct act) {
    public Checkpoint {
        readings = List.copyOf(readings);
        records = List.copyOf(records);
        days = List.copyOf(days);
    }
}
