package org.feedertwin.network;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A customer's connection point: a load, and the devices behind the same meter.
 *
 * @param name the load's
 * @param load its place among the network's loads
 * @param devices their places among the feeder's devices
 */
public record CustomerSite(String name, int load, List<Integer> devices) {

    public CustomerSite {
        devices = List.copyOf(devices);
    }

    /**
     * One for each load, in the network's order.
     *
     * @throws IllegalArgumentException if a device's site is no load
     */
    public static List<CustomerSite> of(Feeder feeder) {
        List<Load> loads = feeder.network().loads();
        Map<String, List<Integer>> behind = new HashMap<>();
        loads.forEach(load -> behind.put(load.name(), new ArrayList<>()));
        for (int d = 0; d < feeder.devices().size(); d++) {
            Device device = feeder.devices().get(d);
            if (device.site() != null) {
                List<Integer> members = behind.get(device.site());
                if (members == null) {
                    throw new IllegalArgumentException(
                            "the site of " + device.id() + " is " + device.site() + ", but there is no such load");
                }
                members.add(d);
            }
        }
        return IntStream.range(0, loads.size())
                .mapToObj(k -> new CustomerSite(
                        loads.get(k).name(), k, behind.getOrDefault(loads.get(k).name(), List.of())))
                .toList();
    }

    /** For each load, the devices that share its service: its site's, and those with no site where it is the only load. */
    public static List<List<Integer>> movingTogether(Feeder feeder) {
        List<Load> loads = feeder.network().loads();
        Map<Connection, Long> sharing =
                loads.stream().collect(Collectors.groupingBy(Load::connection, Collectors.counting()));
        Map<Connection, List<Integer>> devices = IntStream.range(
                        0, feeder.devices().size())
                .boxed()
                .collect(Collectors.groupingBy(d -> feeder.devices().get(d).connection()));
        return loads.stream()
                .map(load -> devices.getOrDefault(load.connection(), List.of()).stream()
                        .filter(d -> {
                            String site = feeder.devices().get(d).site();
                            return site == null
                                    ? sharing.getOrDefault(load.connection(), 0L) == 1
                                    : site.equals(load.name());
                        })
                        .toList())
                .toList();
    }

    /** The loads between one phase and the neutral or ground, at a bus that has all three. */
    public static List<Integer> onOnePhaseOfThree(Feeder feeder) {
        Map<String, SortedSet<Integer>> nodes = feeder.network().nodesByBus();
        return IntStream.range(0, feeder.network().loads().size())
                .filter(k -> {
                    Connection connection = feeder.network().loads().get(k).connection();
                    Connection.Pair pair = connection.pairs().get(0);
                    return connection.pairs().size() == 1
                            && pair.from() < Node.NEUTRAL
                            && (pair.to() == Node.GROUND || pair.to() == Node.NEUTRAL)
                            && nodes.getOrDefault(connection.bus(), Collections.emptySortedSet())
                                    .containsAll(List.of(1, 2, 3));
                })
                .boxed()
                .toList();
    }

    /** The feeder with some of those loads, by name, on other phases, and their devices with them. */
    public static Feeder moved(Feeder feeder, Map<String, Integer> phases) {
        if (phases.isEmpty()) {
            return feeder;
        }
        Network network = feeder.network();
        List<Load> loads = new ArrayList<>(network.loads());
        List<Device> devices = new ArrayList<>(feeder.devices());
        List<List<Integer>> together = movingTogether(feeder);
        for (int k : onOnePhaseOfThree(feeder)) {
            Load load = loads.get(k);
            Connection to = load.connection()
                    .onPhase(phases.getOrDefault(
                            load.name(), load.connection().pairs().get(0).from()));
            loads.set(
                    k,
                    new Load(
                            load.name(),
                            to,
                            load.ratedVolts(),
                            load.kw(),
                            load.kvar(),
                            load.kvarPerKw(),
                            load.response()));
            together.get(k).forEach(d -> devices.set(d, devices.get(d).withConnection(to)));
        }
        return feeder.withDevices(devices)
                .withNetwork(new Network(
                        network.buses(),
                        network.sources(),
                        network.elements(),
                        loads,
                        network.generators(),
                        network.controls(),
                        network.balanced()));
    }
}
