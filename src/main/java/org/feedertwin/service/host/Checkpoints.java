package org.feedertwin.service.host;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Reading;
import org.feedertwin.twin.message.Refusal;
import org.jspecify.annotations.Nullable;

/** Says when a feeder's work is stored: at each decision, and between them when much has come. */
final class Checkpoints {
    /** Beyond one for each meter. */
    private static final int MOST_ENTRIES = 256;

    private static final long MOST_BYTES = 2 << 20;

    private final FeederStorage storage;
    private final List<Reading> unsaved = new ArrayList<>();
    private int entries;
    private long bytes;

    Checkpoints(FeederStorage storage) {
        this.storage = storage;
    }

    /** If the storage throws, nothing has changed. */
    void add(Feeder feeder, TwinState before, Step step, @Nullable JournalEntry entry, @Nullable RecordedAct act) {
        List<Reading> readings = history(step.receipt());
        if (!step.outcomes().isEmpty()
                || act != null
                || bytes >= MOST_BYTES
                || entries
                        >= MOST_ENTRIES
                                + feeder.devices().size()
                                + feeder.network().loads().size()) {
            List<DecisionRecord> records =
                    step.outcomes().stream().map(DecisionRecord::of).toList();
            save(new Checkpoint(
                    entry == null ? storage.position() : entry.position(),
                    step.state(),
                    Stream.concat(unsaved.stream(), readings.stream()).toList(),
                    records,
                    DayTotals.after(records, feeder, storage::day),
                    act));
        } else if (entry != null) {
            unsaved.addAll(readings);
            entries++;
            bytes += entry.bytes();
        }
        if (entry != null) {
            storage.taken(entry, !readings.isEmpty() || !step.state().equals(before));
        }
    }

    /** A reading that is too old to act on, as after a long stop, is history all the same. */
    private static List<Reading> history(Receipt receipt) {
        return Stream.concat(
                        Stream.concat(receipt.accepted().stream(), receipt.late().stream()),
                        receipt.refused().stream()
                                .filter(refusal -> refusal.reason() == Refusal.Reason.TOO_OLD)
                                .map(Refusal::reading))
                .toList();
    }

    void save(TwinState state) {
        save(new Checkpoint(storage.position(), state, unsaved, List.of(), List.of(), null));
    }

    private void save(Checkpoint checkpoint) {
        storage.save(checkpoint);
        unsaved.clear();
        entries = 0;
        bytes = 0;
    }
}
