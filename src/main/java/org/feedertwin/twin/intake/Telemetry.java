package org.feedertwin.twin.intake;

import java.time.Instant;
import java.util.Map;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/**
 * All that was heard of an interval that is now closed.
 *
 * @param samples by meter's key
 * @param expected how many meters were waited for, or came unawaited
 * @param standing the latest position reported by each element that no control moves
 * @param fresh the positions reported for this interval
 */
public record Telemetry(
        Instant start, Map<String, Sample> samples, int expected, SwitchingState standing, SwitchingState fresh) {
    public Telemetry {
        samples = Map.copyOf(samples);
    }

    public @Nullable Sample of(Meter meter) {
        return samples.get(meter.key());
    }

    /** Whether too few meters reported to act on. */
    public boolean isStale() {
        return samples.isEmpty() || 2 * samples.size() < expected;
    }
}
