package org.feedertwin.network;

import java.util.Map;

/**
 * The band that voltages must stay in.
 *
 * @param byBus the buses that have a band of their own
 */
public record VoltageLimits(Band general, Map<String, Band> byBus) {
    public static final VoltageLimits DEFAULT = of(0.9, 1.1);

    public record Band(double minPu, double maxPu) {}

    public VoltageLimits {
        byBus = Map.copyOf(byBus);
    }

    public static VoltageLimits of(double minPu, double maxPu) {
        return new VoltageLimits(new Band(minPu, maxPu), Map.of());
    }

    public Band at(String bus) {
        return byBus.getOrDefault(bus, general);
    }
}
