package org.feedertwin.twin.intake;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/**
 * All that was heard of an interval that is now closed.
 *
 * @param samples by meter's key
 * @param expected how many meters were waited for, or came unawaited
 * @param missing the meters that used to report, and have not for some intervals
 * @param standing the latest position reported by each element that no control moves
 * @param fresh the positions reported for this interval
 */
public record Telemetry(
        Instant start,
        Map<String, Sample> samples,
        int expected,
        SwitchingState standing,
        SwitchingState fresh,
        List<String> missing) {
    public Telemetry {
        samples = Map.copyOf(samples);
        missing = List.copyOf(missing);
    }

    /** Readings alone, with none missing and no position among them. */
    public Telemetry(Instant start, Map<String, Sample> samples) {
        this(start, samples, samples.size(), SwitchingState.NONE, SwitchingState.NONE, List.of());
    }

    public @Nullable Sample of(Meter meter) {
        return samples.get(meter.key());
    }

    /** Whether there is nothing to act on. */
    public boolean isStale() {
        return samples.isEmpty();
    }

    /** With these positions, where it has no report of its own. */
    public Telemetry assuming(SwitchingState told) {
        return new Telemetry(start, samples, expected, standing, told.then(fresh), missing);
    }

    public Telemetry with(Map<String, Sample> others) {
        return new Telemetry(start, others, expected, standing, fresh, missing);
    }
}
