package org.feedertwin.format.feeder;

import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import org.feedertwin.format.TimeZones;
import org.feedertwin.format.table.YamlMap;
import org.feedertwin.network.Feeder;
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
