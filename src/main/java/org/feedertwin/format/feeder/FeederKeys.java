package org.feedertwin.format.feeder;

import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.format.Names;
import org.feedertwin.format.TimeZones;
import org.feedertwin.format.table.YamlMap;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.VoltageLimits;

/** The keys of {@code feeder.yaml} that give a feeder its rules and its site. */
final class FeederKeys {
    private static final int MINUTES_A_DAY = 1440;

    private FeederKeys() {}

    static Feeder.Rules rules(YamlMap yaml, VoltageLimits limits) {
        boolean efficient =
                yaml.choice("fairness", List.of("efficient", "equal-share")).equals("efficient");
        return new Feeder.Rules(
                limits,
                yaml.choice("ratings", List.of("enforce", "ignore")).equals("enforce"),
                efficient ? Feeder.Fairness.EFFICIENT : Feeder.Fairness.EQUAL_SHARE,
                interval(yaml));
    }

    static Switchgear commanded(YamlMap yaml, Network network, List<Device> devices) {
        List<Switchgear.Unit> units = new ArrayList<>();
        for (String written : yaml.texts("commanded")) {
            Switchgear.Unit unit;
            try {
                unit = Switchgear.Unit.named(network, Names.normal(written));
            } catch (IllegalArgumentException e) {
                throw yaml.error("commanded", "commanded: " + e.getMessage());
            }
            if (units.stream().anyMatch(other -> other.element().equals(unit.element()))) {
                throw yaml.error("commanded", "commanded lists " + unit.element() + " twice");
            }
            if (devices.stream().anyMatch(device -> device.id().equals(unit.name()))) {
                throw yaml.error(
                        "commanded", "a device is named " + Names.quote(unit.name()) + " too; write " + unit.element());
            }
            units.add(unit);
        }
        for (String key : List.of("operations_per_day", "operation_kwh")) {
            if (units.isEmpty() && yaml.has(key)) {
                throw yaml.error(key, key + " is for what is listed under commanded, and nothing is");
            }
        }
        Switchgear usual = Switchgear.of(network, units);
        double daily = yaml.number("operations_per_day", 1, 1e4, usual.dailyOperations());
        if (daily % 1 != 0) {
            throw yaml.error("operations_per_day", "operations_per_day must be a whole number");
        }
        return units.isEmpty()
                ? Switchgear.NONE
                : new Switchgear(units, (int) daily, yaml.number("operation_kwh", 0, 1e6, usual.operationKwh()));
    }

    static Feeder.Site site(YamlMap yaml) {
        ZoneId zone = yaml.has("timezone")
                ? TimeZones.named(yaml.text("timezone"), cause -> yaml.error("timezone", cause))
                : ZoneOffset.UTC;
        if (!yaml.has("location")) {
            return new Feeder.Site(zone, null);
        }
        YamlMap place = yaml.map("location", List.of("latitude", "longitude"));
        return new Feeder.Site(
                zone, new Feeder.Location(place.number("latitude", -90, 90), place.number("longitude", -180, 180)));
    }

    private static Duration interval(YamlMap yaml) {
        double minutes = yaml.number("interval_minutes", 1, MINUTES_A_DAY, (double)
                Feeder.Rules.DEFAULT.interval().toMinutes());
        if (minutes % 1 != 0 || MINUTES_A_DAY % minutes != 0) {
            throw yaml.error(
                    "interval_minutes", "interval_minutes must be a whole number that divides a day, such as 5 or 30");
        }
        return Duration.ofMinutes((long) minutes);
    }
}
