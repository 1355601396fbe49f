package org.feedertwin.service.kafka;

import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Decision;

/** A feeder's recent decisions and acts, newest first. The stream thread adds to them, and any thread reads them. */
final class History {
    private final FeederStore store;
    private volatile List<Decision> decisions;
    private volatile List<RecordedAct> acts;

    History(FeederStore store) {
        this.store = store;
        decisions = store.readDecisions();
        acts = store.readActs();
    }

    List<Decision> decisions() {
        return decisions;
    }

    List<RecordedAct> acts() {
        return acts;
    }

    /** Whether this outcome moves on to another interval, as one that follows an operator's act does not. */
    boolean isNextInterval(Outcome outcome) {
        List<Decision> earlier = decisions;
        return outcome.review() != null
                || (!earlier.isEmpty()
                        && outcome.decision().validFrom().isAfter(earlier.get(0).validFrom()));
    }

    void add(Decision decision) {
        store.keep(decision);
        decisions = prepend(decision, decisions);
    }

    void add(RecordedAct act) {
        List<RecordedAct> all = prepend(act, acts);
        store.keep(all);
        acts = all;
    }

    /** What is left of a state whose checkpoint is damaged: its sequence and its mode. */
    TwinState salvage() {
        TwinState blank = TwinState.INITIAL;
        return decisions.stream()
                .findFirst()
                .map(last -> new TwinState(
                        last.sequence(), last.mode(), List.of(), null, List.of(), blank.inbox(), blank.memory()))
                .orElse(blank);
    }

    private static <T> List<T> prepend(T newest, List<T> older) {
        return Stream.concat(Stream.of(newest), older.stream())
                .limit(FeederStore.HISTORY)
                .toList();
    }
}
