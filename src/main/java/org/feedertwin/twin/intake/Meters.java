package org.feedertwin.twin.intake;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/** A feeder's meters, and the names that they answer to. */
public final class Meters {
    private static final String SITE = "site.";
    private static final String PHASE = " phase ";

    private final List<Meter> all = new ArrayList<>();
    private final Map<String, Meter> byName = new HashMap<>();
    private final Set<String> ambiguous = new HashSet<>();
    private final Map<String, Meter> optional = Collections.synchronizedMap(new HashMap<>());
    private final Map<String, Double> baseVolts = new HashMap<>();
    private final Network network;
    private final int loads;
    private final int generators;

    public Meters(Feeder feeder) {
        network = feeder.network();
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
            for (String className : List.of("device", device.type().label(), device.isPv() ? "pvsystem" : "device")) {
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

    /** One of {@link #all}, or else a net meter or a sensor. Few feeders have those, so each is made when it is first named. */
    public @Nullable Meter named(String name) {
        String key = normal(name);
        Meter meter = byName.get(key);
        return meter != null ? meter : optional.computeIfAbsent(key, this::optional);
    }

    private @Nullable Meter optional(String key) {
        if (key.startsWith(SITE)) {
            Meter load = byName.get("load." + key.substring(SITE.length()));
            return load == null || load.kind() != Meter.Kind.LOAD
                    ? null
                    : new Meter(key, Meter.Kind.SITE, load.index(), load.connection(), load.baseVolts());
        }
        int mark = key.lastIndexOf(PHASE);
        for (int e = 0;
                e < network.elements().size() && (key.startsWith("line.") || key.startsWith("transformer."));
                e++) {
            Element element = network.elements().get(e);
            String name = normal(element.qualifiedName());
            if (name.equals(key)) {
                Terminal end = element.terminals().get(1);
                int star = end.nodes().contains(Node.NEUTRAL) ? Node.NEUTRAL : Node.GROUND;
                List<Connection.Pair> pairs = end.nodes().stream()
                        .filter(node -> node != Node.GROUND && node < Node.NEUTRAL)
                        .distinct()
                        .map(node -> new Connection.Pair(node, star))
                        .toList();
                return pairs.isEmpty()
                        ? null
                        : new Meter(
                                key,
                                Meter.Kind.BRANCH,
                                e,
                                new Connection(end.bus(), pairs),
                                baseVolts.getOrDefault(end.bus(), 0.0));
            }
        }
        Meter whole = mark < 0 || key.indexOf(PHASE) != mark ? null : optional(key.substring(0, mark));
        return whole == null || whole.kind() != Meter.Kind.BRANCH
                ? null
                : phasesOf(whole).stream()
                        .filter(phase -> phase.key().equals(key))
                        .findFirst()
                        .orElse(null);
    }

    /** A sensor's phases, each as a meter of its own. */
    public static List<Meter> phasesOf(Meter sensor) {
        return sensor.connection().pairs().stream()
                .map(pair -> new Meter(
                        sensor.key() + PHASE + Node.letter(pair.from()),
                        Meter.Kind.BRANCH,
                        sensor.index(),
                        new Connection(sensor.connection().bus(), List.of(pair)),
                        sensor.baseVolts()))
                .toList();
    }

    /** That of the net meter in front of a load; of no meter, for any other kind. */
    public static String siteKey(Meter load) {
        return load.kind() == Meter.Kind.LOAD ? SITE + normal(load.key().substring("load.".length())) : "";
    }

    /** The load of a net meter, and any other meter itself. */
    public Meter behind(Meter meter) {
        return meter.kind() == Meter.Kind.SITE ? all.get(meter.index()) : meter;
    }

    /** Those that reported, in the order of their keys. */
    public List<Meter> reporting(Telemetry telemetry) {
        return telemetry.samples().keySet().stream()
                .sorted()
                .map(this::named)
                .filter(Objects::nonNull)
                .toList();
    }

    boolean isAmbiguous(String name) {
        return ambiguous.contains(normal(name));
    }
}
