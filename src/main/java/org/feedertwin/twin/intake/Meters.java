package org.feedertwin.twin.intake;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.jspecify.annotations.Nullable;

/** A feeder's meters, and the names that they answer to. */
public final class Meters {
    private final List<Meter> all = new ArrayList<>();
    private final Map<String, Meter> byName = new HashMap<>();
    private final Set<String> ambiguous = new HashSet<>();
    private final int loads;
    private final int generators;

    public Meters(Feeder feeder) {
        Network network = feeder.network();
        Map<String, Double> baseVolts = new HashMap<>();
        network.buses().forEach(bus -> baseVolts.put(bus.name(), bus.baseVolts()));
        loads = network.loads().size();
        generators = network.generators().size();
        for (int i = 0; i < loads; i++) {
            Load load = network.loads().get(i);
            share(load.name(), add("load." + load.name(), Meter.Kind.LOAD, i, load.connection(), baseVolts));
        }
        for (int i = 0; i < generators; i++) {
            Generator unit = network.generators().get(i);
            share(unit.name(), add("generator." + unit.name(), Meter.Kind.GENERATOR, i, unit.connection(), baseVolts));
        }
        ambiguous.forEach(byName::remove);
        for (int i = 0; i < feeder.devices().size(); i++) {
            Device device = feeder.devices().get(i);
            // Commands go out under a device's bare id, so that name is the device's even where a load shares it.
            Meter meter = add(device.id(), Meter.Kind.DEVICE, i, device.connection(), baseVolts);
            for (String className : device.isPv() ? List.of("device", "pv", "pvsystem") : List.of("device", "svc")) {
                byName.putIfAbsent(normal(className + "." + device.id()), meter);
            }
        }
    }

    private Meter add(String key, Meter.Kind kind, int index, Connection connection, Map<String, Double> baseVolts) {
        Meter meter = new Meter(key, kind, index, connection, baseVolts.getOrDefault(connection.bus(), 0.0));
        all.add(meter);
        byName.put(normal(key), meter);
        return meter;
    }

    private void share(String bareName, Meter meter) {
        if (byName.putIfAbsent(normal(bareName), meter) != null) {
            ambiguous.add(normal(bareName));
        }
    }

    private static String normal(String name) {
        return name.strip().toLowerCase(Locale.ROOT);
    }

    /** Loads, then generators, then devices. */
    public List<Meter> all() {
        return Collections.unmodifiableList(all);
    }

    /** Loads, then generators: those that take no commands. */
    public List<Meter> uncontrolled() {
        return all().subList(0, loads + generators);
    }

    public Meter device(int index) {
        return all.get(loads + generators + index);
    }

    public @Nullable Meter named(String name) {
        return byName.get(normal(name));
    }

    boolean isAmbiguous(String name) {
        return ambiguous.contains(normal(name));
    }
}
