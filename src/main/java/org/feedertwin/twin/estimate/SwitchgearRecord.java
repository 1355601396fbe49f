package org.feedertwin.twin.estimate;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one commanded regulator or capacitor.
 *
 * @param day the feeder's own, counted from 1970, on which it made these operations
 * @param stuckUntil when it is next tried, if it stayed where it was though told to move
 */
public record SwitchgearRecord(
        String element, long day, int operations, @Nullable Instant stuckUntil) {
    private static final Duration RETRY = Duration.ofHours(6);

    /** In the order of the feeder's units, as they stand at this time. */
    public static List<SwitchgearRecord> of(Feeder feeder, Memory memory, Instant time) {
        long today = LocalDate.ofInstant(time, feeder.site().timezone()).toEpochDay();
        return feeder.rules().commanded().units().stream()
                .map(unit -> memory.obedience().switchgear().stream()
                        .filter(known -> known.element.equals(unit.element()))
                        .findFirst()
                        .map(known -> new SwitchgearRecord(
                                known.element,
                                today,
                                known.day == today ? known.operations : 0,
                                known.stuckUntil != null && known.stuckUntil.isAfter(time) ? known.stuckUntil : null))
                        .orElseGet(() -> new SwitchgearRecord(unit.element(), today, 0, null)))
                .toList();
    }

    /** After an interval in which they had been told these positions, and reported those. */
    public static List<SwitchgearRecord> after(
            Feeder feeder, Memory memory, Instant start, SwitchingState told, SwitchingState reported) {
        List<SwitchgearRecord> records = new ArrayList<>(of(feeder, memory, start));
        SwitchingState before = records.isEmpty()
                ? SwitchingState.NONE
                : SwitchingState.of(feeder.network()).then(memory.switching());
        for (int k = 0; k < records.size(); k++) {
            Switchgear.Unit unit = feeder.rules().commanded().units().get(k);
            SwitchgearRecord known = records.get(k);
            int made = unit.operations(before, told.then(reported));
            records.set(
                    k,
                    new SwitchgearRecord(
                            known.element,
                            known.day,
                            known.operations + made,
                            made == 0 && unit.operations(before, told) > 0 ? start.plus(RETRY) : known.stuckUntil));
        }
        return records;
    }
}
