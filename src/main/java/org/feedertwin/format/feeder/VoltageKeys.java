package org.feedertwin.format.feeder;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.table.YamlMap;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Device;
import org.feedertwin.network.Network;
import org.feedertwin.network.VoltageLimits;

/** The keys of {@code feeder.yaml} that say what one per unit is, and where the limits lie. */
final class VoltageKeys {

    /** A figure in volts is for the buses whose base is within this share of it. */
    private static final double SAME_LEVEL = 0.2;

    private static final double MOST_VOLTS = 1e6;

    private VoltageKeys() {}

    /** With {@code nominal_volts} as the base of the buses at that level. */
    static NetworkFile atNominal(YamlMap yaml, NetworkFile file) {
        if (!yaml.has("nominal_volts")) {
            return file;
        }
        double volts = yaml.number("nominal_volts", 1, MOST_VOLTS);
        Network network = file.network();
        Map<String, Double> ratios = new HashMap<>();
        atLevel(network, volts, yaml, "nominal_volts").forEach(bus -> ratios.put(bus.name(), bus.baseVolts() / volts));
        List<Bus> buses = network.buses().stream()
                .map(bus -> ratios.containsKey(bus.name())
                        ? new Bus(bus.name(), volts, bus.position(), bus.startVolts())
                        : bus)
                .toList();
        List<Device> devices = file.devices().stream()
                .map(device -> device.preset() == null
                        ? device
                        : device.withPreset(device.preset()
                                .rebased(ratios.getOrDefault(device.connection().bus(), 1.0))))
                .toList();
        return new NetworkFile(
                new Network(
                        buses,
                        network.sources(),
                        network.elements(),
                        network.loads(),
                        network.generators(),
                        network.controls(),
                        network.balanced()),
                devices,
                file.limits(),
                file.profiles(),
                file.notes().stream()
                        .filter(note -> !note.contains("nominal_volts"))
                        .toList(),
                file.files());
    }

    private static List<Bus> atLevel(Network network, double volts, YamlMap yaml, String key) {
        List<Bus> buses = network.buses().stream()
                .filter(bus -> Math.abs(bus.baseVolts() / volts - 1) < SAME_LEVEL)
                .toList();
        if (buses.isEmpty()) {
            throw yaml.error(
                    key,
                    key + " is " + yaml.text(key) + ", which is near no bus's voltage from line to neutral; those are "
                            + Names.list(network.buses().stream()
                                    .map(bus -> Math.round(bus.baseVolts()) + " V")
                                    .distinct()
                                    .toList()));
        }
        return buses;
    }

    /** A bound that is left out stays as it was, bus by bus. */
    static VoltageLimits limits(YamlMap yaml, VoltageLimits own, Network network) {
        if (!yaml.has("voltage")) {
            return own;
        }
        YamlMap voltage = yaml.map("voltage", List.of("min", "max", "min_volts", "max_volts"));
        UnaryOperator<VoltageLimits.Band> overridden = band ->
                band(voltage, voltage.number("min", 0, 2, band.minPu()), voltage.number("max", 0, 2, band.maxPu()));
        Map<String, VoltageLimits.Band> byBus = new HashMap<>();
        if (!voltage.has("min") || !voltage.has("max")) {
            own.byBus().forEach((bus, band) -> byBus.put(bus, overridden.apply(band)));
        }
        VoltageLimits.Band general = overridden.apply(own.general());
        for (String key : List.of("min_volts", "max_volts")) {
            double volts = voltage.number(key, 1, MOST_VOLTS, Double.NaN);
            for (Bus bus : voltage.has(key) ? atLevel(network, volts, voltage, key) : List.<Bus>of()) {
                VoltageLimits.Band band = byBus.getOrDefault(bus.name(), general);
                byBus.put(
                        bus.name(),
                        band(
                                voltage,
                                voltage.number("min_volts", 1, MOST_VOLTS, band.minPu() * bus.baseVolts())
                                        / bus.baseVolts(),
                                voltage.number("max_volts", 1, MOST_VOLTS, band.maxPu() * bus.baseVolts())
                                        / bus.baseVolts()));
            }
        }
        var limits = new VoltageLimits(general, byBus);
        return voltage.has("min_volts") || voltage.has("max_volts") ? aroundCommonest(limits, network) : limits;
    }

    /** The same limits, with those of most buses as the general band, which charts, metrics and summaries show. */
    private static VoltageLimits aroundCommonest(VoltageLimits limits, Network network) {
        Map<VoltageLimits.Band, Integer> counts = new LinkedHashMap<>();
        network.buses().forEach(bus -> counts.merge(limits.at(bus.name()), 1, Integer::sum));
        VoltageLimits.Band commonest =
                Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
        return new VoltageLimits(
                commonest,
                network.buses().stream()
                        .map(Bus::name)
                        .filter(bus -> !limits.at(bus).equals(commonest))
                        .collect(Collectors.toMap(bus -> bus, limits::at)));
    }

    private static VoltageLimits.Band band(YamlMap voltage, double minPu, double maxPu) {
        if (minPu > maxPu || (minPu == maxPu && voltage.has("min") && voltage.has("max"))) {
            throw voltage.error("the lowest voltage, " + minPu + " pu, must be below the highest, " + maxPu + " pu");
        }
        return new VoltageLimits.Band(minPu, maxPu);
    }
}
