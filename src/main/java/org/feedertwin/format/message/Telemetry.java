package org.feedertwin.format.message;

import java.time.Instant;
import java.util.List;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/**
 * What one incoming payload held.
 *
 * @param firstInterval set, with no readings, where a simulated feeder asks for its first commands
 * @param faults why the payload, or each bad item of an array, was not read
 */
public record Telemetry(List<Reading> readings, @Nullable Instant firstInterval, List<String> faults) {
    public Telemetry {
        readings = List.copyOf(readings);
        faults = List.copyOf(faults);
    }
}
