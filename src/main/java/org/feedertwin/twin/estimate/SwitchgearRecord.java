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
 * @param stuckUntil when it is next tried, if it did not go where it was told
 * @param failures how many of its last orders to move have failed in a row
 */
public record SwitchgearRecord(
        String element, long day, int operations, @Nullable Instant stuckUntil, int failures) {
    /** After one failure, which may be a lost command, and after more. */
    private static final Duration FIRST_RETRY = Duration.ofHours(1);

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
                                known.stuckUntil != null && known.stuckUntil.isAfter(time) ? known.stuckUntil : null,
                                known.failures))
                        .orElseGet(() -> new SwitchgearRecord(unit.element(), today, 0, null, 0)))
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
            boolean failed = unit.operations(told, reported) > 0;
            int failures =
                    failed ? Math.min(2, known.failures + 1) : unit.operations(before, told) > 0 ? 0 : known.failures;
            records.set(
                    k,
                    new SwitchgearRecord(
                            known.element,
                            known.day,
                            known.operations + made,
                            failed
                                    ? start.plus(feeder.rules().interval()).plus(failures == 1 ? FIRST_RETRY : RETRY)
                                    : known.stuckUntil,
                            failures));
        }
        return records;
    }
}
