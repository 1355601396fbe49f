package org.feedertwin.format.feeder;

import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.feedertwin.format.TimeZones;
import org.feedertwin.format.table.YamlMap;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.VoltageLimits;

/** The keys of {@code feeder.yaml} that give a feeder its rules and its site. */
final class FeederKeys {
    private static final int MINUTES_A_DAY = 1440;

    private FeederKeys() {}

    /** @param own the limits that hold where the file states none */
    static Feeder.Rules rules(YamlMap yaml, VoltageLimits own) {
        boolean efficient =
                yaml.choice("fairness", List.of("efficient", "equal-share")).equals("efficient");
        return new Feeder.Rules(
                yaml.has("voltage") ? limits(yaml.map("voltage", List.of("min", "max")), own) : own,
                yaml.choice("ratings", List.of("enforce", "ignore")).equals("enforce"),
                efficient ? Feeder.Fairness.EFFICIENT : Feeder.Fairness.EQUAL_SHARE,
                interval(yaml));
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

    /** A bound that is left out stays as it was, bus by bus. */
    private static VoltageLimits limits(YamlMap voltage, VoltageLimits own) {
        UnaryOperator<VoltageLimits.Band> overridden = band -> {
            double min = voltage.number("min", 0, 2, band.minPu());
            double max = voltage.number("max", 0, 2, band.maxPu());
            if (min > max || (min == max && voltage.has("min") && voltage.has("max"))) {
                throw voltage.error("the lowest voltage, " + min + " pu, must be below the highest, " + max + " pu");
            }
            return new VoltageLimits.Band(min, max);
        };
        Map<String, VoltageLimits.Band> byBus = new HashMap<>();
        if (!voltage.has("min") || !voltage.has("max")) {
            own.byBus().forEach((bus, band) -> byBus.put(bus, overridden.apply(band)));
        }
        return new VoltageLimits(overridden.apply(own.general()), byBus);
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
