package org.feedertwin.twin;

import java.time.Instant;
import java.util.List;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;

/** Everything that can happen to a twin. {@code now} is always the host's own clock, which in a replay is simulated. */
public sealed interface Event {
    Instant now();

    record Readings(Instant now, List<Reading> readings) implements Event {
        public Readings {
            readings = List.copyOf(readings);
        }
    }

    /** Time has passed. {@link Twin#nextTick} says when one is needed; more do no harm. */
    record Tick(Instant now) implements Event {}

    /**
     * Asks for the commands of the first interval, before any reading. A twin that has already decided ignores it. Under
     * the wall clock the first tick does the same.
     */
    record Start(Instant now, Instant firstInterval) implements Event {}

    record Act(Instant now, OperatorAct act) implements Event {}

    /**
     * The step for {@code abandoned} took too long. The host discards that step's result unpublished, and applies this
     * to the <em>same</em> state: the event is taken in, and fallbacks stand in for whatever needed a solve.
     */
    record MissedDeadline(Instant now, Event abandoned) implements Event {}
}
