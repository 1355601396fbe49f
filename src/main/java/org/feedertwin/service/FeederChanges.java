package org.feedertwin.service;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.feedertwin.format.Names;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.VoltageLimits;

/** How a feeder differs from the version that it replaces, in words for the log. */
final class FeederChanges {
    private final Feeder before;
    private final Feeder after;
    private final List<String> words = new ArrayList<>();

    private FeederChanges(Feeder before, Feeder after) {
        this.before = before;
        this.after = after;
    }

    static String between(Feeder before, Feeder after) {
        return new FeederChanges(before, after).all();
    }

    private String all() {
        value("id", Feeder::id);
        value("voltage limits", feeder -> band(feeder.rules().voltage().general()));
        value("ratings", feeder -> feeder.rules().enforceRatings() ? "enforce" : "ignore");
        value("fairness", feeder -> Names.word(feeder.rules().fairness()));
        value("interval", feeder -> feeder.rules().interval().toMinutes() + " minutes");
        value("timezone", feeder -> feeder.site().timezone().getId());
        part("the location", feeder -> String.valueOf(feeder.site().location()));
        part("what is commanded", feeder -> feeder.rules().commanded());
        part("the network", Feeder::network);
        Map<String, Device> then = byId(before);
        Map<String, Device> now = byId(after);
        devices("added", after, device -> !then.containsKey(device.id()));
        devices("removed", before, device -> !now.containsKey(device.id()));
        devices("changed", after, device -> !device.equals(then.getOrDefault(device.id(), device)));
        return words.isEmpty() ? "its settings and devices are the same" : String.join("; ", words);
    }

    private static String band(VoltageLimits.Band band) {
        return band.minPu() + " to " + band.maxPu() + " pu";
    }

    private static Map<String, Device> byId(Feeder feeder) {
        return feeder.devices().stream().collect(Collectors.toMap(Device::id, device -> device));
    }

    private void value(String name, Function<Feeder, String> of) {
        if (!of.apply(before).equals(of.apply(after))) {
            words.add(name + " " + of.apply(after) + " (was " + of.apply(before) + ")");
        }
    }

    private void part(String name, Function<Feeder, Object> of) {
        if (!of.apply(before).equals(of.apply(after))) {
            words.add(name + " changed");
        }
    }

    private void devices(String verb, Feeder feeder, Predicate<Device> which) {
        List<String> ids =
                feeder.devices().stream().filter(which).map(Device::id).toList();
        if (!ids.isEmpty()) {
            words.add(verb + " " + Names.list(ids));
        }
    }
}
