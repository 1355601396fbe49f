package org.feedertwin.network;

import org.jspecify.annotations.Nullable;

/**
 * A place where conductors meet.
 *
 * @param baseVolts one per unit, line to neutral
 * @param position where to draw it, in the file's own coordinates
 * @param startVolts the file's guess at the voltage of a balanced network's bus, from which the power flow starts
 */
public record Bus(
        String name,
        double baseVolts,
        @Nullable Position position,
        @Nullable Complex startVolts) {
    public record Position(double x, double y) {}

    public Bus(String name, double baseVolts) {
        this(name, baseVolts, null, null);
    }
}
