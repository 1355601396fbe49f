package org.feedertwin.format.message;

import java.time.Instant;
import java.util.List;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/**
 * What one incoming payload held.
 *
 * @param firstInterval set, with no readings, where a simulated feeder asks for its first commands
 * @param faults why the payload, or each bad item of an array, was not read
 */
public record DecodedPayload(
        List<Reading> readings, @Nullable Instant firstInterval, List<String> faults) {
    public DecodedPayload {
        readings = List.copyOf(readings);
        faults = List.copyOf(faults);
    }

    /** What it is to a twin on that clock. Only the event clock heeds a first interval. */
    public Event event(Instant received, TwinSettings.Clock clock) {
        return firstInterval == null || clock == TwinSettings.Clock.WALL
                ? new Event.Readings(received, readings)
                : new Event.Start(received, firstInterval);
    }
}
