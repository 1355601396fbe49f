package org.feedertwin.network;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
}
