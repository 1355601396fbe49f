package org.feedertwin.service.host;

import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.twin.message.Alarm;

/** Where one feeder's messages wait, and its state is kept. After a crash the journal holds all that the last checkpoint lacks. */
public interface FeederStorage {
    /** The oldest entry that has not been taken. */
    Optional<JournalEntry> next();

    /** @param matters whether a restart must take it again, unless a checkpoint covers it by then */
    void taken(JournalEntry entry, boolean matters);

    /** That of the last entry taken. */
    long position();

    /** Stores all of it or throws. Nothing that is published afterwards may be seen unless this lasts. */
    void save(Checkpoint checkpoint);

    /** As last saved. */
    Optional<DayTotals> day(LocalDate date);

    default List<Alarm> alarms() {
        return List.of();
    }
}
