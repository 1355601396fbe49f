package org.feedertwin.service.history;

import java.time.Instant;
import java.util.List;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.twin.message.Decision;

/** One feeder's past. Any thread may read it. */
public interface History {
    /** Newest first. */
    List<Decision> decisions(int limit);

    /** Newest first. */
    List<RecordedAct> acts(int limit);

    /** Of the decisions for the intervals that start from {@code from} and before {@code until}, by sequence. */
    List<DecisionRecord> records(Instant from, Instant until);

    /** All that are kept, oldest first. */
    List<DayTotals> days();
}
