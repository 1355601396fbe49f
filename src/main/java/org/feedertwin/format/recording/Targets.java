package org.feedertwin.format.recording;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.table.Row;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;

/** The loads, generators and devices that a reading can be for, by name. */
final class Targets {
    /**
     * @param number among all targets
     * @param index among those of its kind
     * @param ratedKw an inverter's rating, or the power that the network file states
     * @param sizeKw the same, but of an inverter's panels
     */
    record Target(
            int number,
            NetworkFile.Target kind,
            int index,
            String className,
            String name,
            double ratedKw,
            double sizeKw) {
        boolean isInverter() {
            return className.equals("pv");
        }

        /** A charger's readings count what it draws, as a load's do. */
        NetworkFile.Target countedAs() {
            return isCharger() ? NetworkFile.Target.LOAD : kind;
        }

        boolean isCharger() {
            return className.equals("ev");
        }

        String qualifiedName() {
            return className + "." + name;
        }
    }

    private final List<Target> all = new ArrayList<>();
    private final Map<String, List<Target>> byName = new LinkedHashMap<>();
    private final Map<String, Target> byQualifiedName = new HashMap<>();

    Targets(Feeder feeder) {
        List<Load> loads = feeder.network().loads();
        for (int k = 0; k < loads.size(); k++) {
            add(
                    NetworkFile.Target.LOAD,
                    k,
                    "load",
                    loads.get(k).name(),
                    loads.get(k).kw(),
                    loads.get(k).kw());
        }
        List<Generator> generators = feeder.network().generators();
        for (int k = 0; k < generators.size(); k++) {
            add(
                    NetworkFile.Target.GENERATOR,
                    k,
                    "generator",
                    generators.get(k).name(),
                    generators.get(k).kw(),
                    generators.get(k).kw());
        }
        for (int k = 0; k < feeder.devices().size(); k++) {
            Device device = feeder.devices().get(k);
            add(
                    NetworkFile.Target.DEVICE,
                    k,
                    device.type().label(),
                    device.id(),
                    device.kva(),
                    device.isPv() ? device.resource().panelKw() : device.kva());
        }
    }

    private void add(NetworkFile.Target kind, int index, String className, String name, double ratedKw, double sizeKw) {
        Target target = new Target(all.size(), kind, index, className, Names.normal(name), ratedKw, sizeKw);
        all.add(target);
        byName.computeIfAbsent(target.name(), key -> new ArrayList<>()).add(target);
        byQualifiedName.put(target.qualifiedName(), target);
    }

    List<Target> all() {
        return all;
    }

    boolean knows(String name) {
        return byName.containsKey(name) || byQualifiedName.containsKey(withOwnClass(name));
    }

    /** Whether a name may stand for this target. */
    boolean means(String name, Target target) {
        return target.name().equals(name) || target.qualifiedName().equals(withOwnClass(name));
    }

    /** @param advice ends the message for an unknown name */
    Target named(String name, Row row, String advice) {
        List<Target> found = byName.getOrDefault(name, List.of());
        if (found.size() > 1) {
            throw row.error(Names.quote(name) + " may mean "
                    + found.stream().map(Target::qualifiedName).collect(Collectors.joining(" or "))
                    + "; write one of these");
        }
        Target target = found.isEmpty() ? byQualifiedName.get(withOwnClass(name)) : found.get(0);
        if (target == null) {
            String near = Names.didYouMean(
                    name, name.contains(".") ? new TreeSet<>(byQualifiedName.keySet()) : byName.keySet());
            throw row.error("the feeder has no load or device " + Names.quote(name)
                    + (near.isEmpty() ? " (it has " + Names.list(byName.keySet()) + ")." : near) + advice);
        }
        return target;
    }

    /** One target, or all whose name, or class and name, fits a pattern with stars. */
    List<Target> matching(String pattern, Row row) {
        if (!pattern.contains("*") || knows(pattern)) {
            return List.of(named(pattern, row, ""));
        }
        String own = withOwnClass(pattern);
        List<Target> found = all.stream()
                .filter(target -> Names.matches(own, target.name())
                        || (own.contains(".") && Names.matches(own, target.qualifiedName())))
                .toList();
        if (found.isEmpty()) {
            throw row.error("no load or device of the feeder matches " + Names.quote(pattern)
                    + (own.equals("pv.*") ? "; give it inverters under 'devices' in feeder.yaml" : ""));
        }
        return found;
    }

    /** The plain name where that is enough. */
    String shortName(Target target) {
        return byName.getOrDefault(target.name(), List.of()).size() > 1 ? target.qualifiedName() : target.name();
    }

    /** OpenDSS's names for our classes. */
    private static String withOwnClass(String name) {
        return name.replaceFirst("^pvsystem\\.", "pv.").replaceFirst("^storage\\.", "generator.");
    }
}
