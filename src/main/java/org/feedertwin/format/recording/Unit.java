package org.feedertwin.format.recording;

import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.jspecify.annotations.Nullable;

/** The unit of a meter's values: mean power, or energy over the reading. Reactive units go by their active twins. */
public enum Unit {
    KW(1, false),
    W(1e-3, false),
    MW(1e3, false),
    KWH(1, true),
    WH(1e-3, true),
    MWH(1e3, true);

    private final double kilo;
    private final boolean energy;

    Unit(double kilo, boolean energy) {
        this.kilo = kilo;
        this.energy = energy;
    }

    /** The unit that a symbol such as {@code kWh} or {@code kvarh} names, in any letter case. */
    static @Nullable Unit of(String symbol) {
        String active = Names.normal(symbol).replace("var", "w");
        return Stream.of(values())
                .filter(unit -> unit.name().equalsIgnoreCase(active))
                .findFirst()
                .orElse(null);
    }

    static boolean isReactive(String symbol) {
        return Names.normal(symbol).contains("var");
    }

    boolean isEnergy() {
        return energy;
    }

    double meanKw(double value, long seconds) {
        return energy ? value * kilo * (3600.0 / (double) seconds) : value * kilo;
    }

    String symbol() {
        return name().replace('K', 'k').replace('H', 'h');
    }
}
