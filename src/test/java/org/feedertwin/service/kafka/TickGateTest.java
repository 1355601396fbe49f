package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;

class TickGateTest {
    private static final Instant DUE = Instant.parse("2025-01-15T12:01:00Z");

    /** The seconds after {@link #DUE} at which a gate made a minute before first lets it through. */
    private static long heldSeconds(BiConsumer<TickGate, Instant> eachSecond) {
        Instant now = DUE.minusSeconds(60);
        var gate = new TickGate(now);
        do {
            now = now.plusSeconds(1);
            eachSecond.accept(gate, now);
            gate.beat(now, true);
        } while (!gate.lets(DUE, now));
        return Duration.between(DUE, now).toSeconds();
    }

    @Test
    void aQuietPartitionIsOnTime() {
        assertThat(heldSeconds((gate, now) -> {})).isZero();
    }

    @Test
    void aBusyPartitionWithNoLagIsOnTime() {
        assertThat(heldSeconds((gate, now) -> gate.arrived(now, now))).isZero();
    }

    @Test
    void aLaggingPartitionIsReadUpToTheDeadlineFirst() {
        assertThat(heldSeconds((gate, now) -> gate.arrived(now, now.minusSeconds(40))))
                .isEqualTo(40);
    }

    @Test
    void oldTimestampsCannotHoldItForEver() {
        assertThat(heldSeconds((gate, now) -> gate.arrived(now, Instant.EPOCH)))
                .isEqualTo(TickGate.LONGEST_HOLD.toSeconds());
    }

    @Test
    void aStallCountsAsANewStart() {
        var gate = new TickGate(DUE.minusSeconds(30));
        gate.beat(DUE, true);

        assertThat(gate.lets(DUE, DUE)).isFalse();
    }
}
