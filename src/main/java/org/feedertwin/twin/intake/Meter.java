package org.feedertwin.twin.intake;

import org.feedertwin.network.Connection;

/**
 * Something that reports power.
 *
 * @param key its name in the twin's state, unique on the feeder
 * @param index its place among the feeder's loads, generators or devices; a site has its load's, and a branch its element's
 * @param baseVolts of its bus, line to neutral
 */
public record Meter(String key, Kind kind, int index, Connection connection, double baseVolts) {
    public enum Kind {
        LOAD,
        GENERATOR,
        DEVICE,
        /** A net meter: a load less the devices behind it. */
        SITE,
        /** A sensor at the second terminal of a line or transformer, on the phases of its connection. */
        BRANCH
    }
}
