package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import org.feedertwin.twin.message.Reading;

/**
 * What some meters get wrong for a time.
 *
 * @param meters their names as they report; empty for all
 * @param spared those that it leaves alone
 * @param shift what their clocks add to a reading's time
 * @param delay how much later their readings arrive
 */
public record MeterFault(
        Set<String> meters, Set<String> spared, Outage when, Values values, Duration shift, Duration delay) {
    /** What becomes of a reading's numbers. */
    public record Values(double powerScale, double voltageScale, Liveness liveness) {}

    public enum Liveness {
        LIVE,
        STUCK,
        SILENT
    }

    boolean affects(Reading reading) {
        String name = reading.device().toLowerCase(Locale.ROOT);
        return (meters.isEmpty() || meters.contains(name)) && !spared.contains(name) && when.covers(reading.start());
    }
}
