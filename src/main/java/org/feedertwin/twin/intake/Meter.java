package org.feedertwin.twin.intake;

import org.feedertwin.network.Connection;

/**
 * A load, generator or device, as something that reports power.
 *
 * @param key its name in the twin's state, unique on the feeder
 * @param index its place among the feeder's loads, generators or devices
 * @param baseVolts of its bus, line to neutral
 */
public record Meter(String key, Kind kind, int index, Connection connection, double baseVolts) {
    public enum Kind {
        LOAD,
        GENERATOR,
        DEVICE
    }
}
