package org.feedertwin.service.edge;

import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.feedertwin.format.Names;
import org.feedertwin.format.TimeZones;
import org.feedertwin.format.table.YamlMap;
import org.feedertwin.twin.intake.Timetable;
import org.jspecify.annotations.Nullable;

/** The agent's file: which feeder it serves, and the only addresses that it connects to. */
public record Sites(String feeder, Timetable timetable, Duration poll, List<Unit> devices, List<Unit> meters) {
    /**
     * A device or a site's meter.
     *
     * @param name as it reports: a device's id, or {@code site.LOAD}
     * @param sign 1, or -1 where the maker has it the other way: of a device's reactive power, and of a meter's flow
     */
    public record Unit(
            String name,
            String host,
            int port,
            int unit,
            @Nullable String site,
            double baseVolts,
            int sign) {}

    public static Sites read(Path file) {
        YamlMap yaml = YamlMap.read(
                file,
                List.of("feeder", "interval_minutes", "timezone", "poll_seconds", "base_volts", "devices", "meters"));
        ZoneId zone = yaml.has("timezone")
                ? TimeZones.named(yaml.text("timezone"), cause -> yaml.error("timezone", cause))
                : ZoneOffset.UTC;
        int minutes = whole(yaml, "interval_minutes", 1, 60, 30);
        if (60 % minutes != 0) {
            throw yaml.error("interval_minutes", "interval_minutes must divide an hour");
        }
        Set<String> taken = new HashSet<>();
        List<Unit> devices =
                yaml
                        .maps("devices", List.of("id", "host", "port", "unit", "site", "base_volts", "reactive_sign"))
                        .stream()
                        .map(item -> unit(
                                item,
                                Names.normal(item.text("id")),
                                (item.has("base_volts") ? item : yaml).number("base_volts", 50, 1e5),
                                item.choice("reactive_sign", List.of("injecting", "absorbing"))
                                        .equals("injecting"),
                                taken))
                        .toList();
        List<Unit> meters = yaml.maps("meters", List.of("site", "host", "port", "unit", "positive")).stream()
                .map(item -> unit(
                        item,
                        "site." + Names.normal(item.text("site")),
                        0,
                        item.choice("positive", List.of("import", "export")).equals("import"),
                        taken))
                .toList();
        if (devices.isEmpty() && meters.isEmpty()) {
            throw yaml.error("there are no devices, and no meters");
        }
        return new Sites(
                Names.normal(yaml.text("feeder")),
                new Timetable(Duration.ofMinutes(minutes), zone, false, Duration.ZERO, Duration.ZERO),
                Duration.ofMillis(Math.round(1000 * yaml.number("poll_seconds", 0.1, 60, 1))),
                devices,
                meters);
    }

    private static Unit unit(YamlMap item, String name, double baseVolts, boolean usualSign, Set<String> taken) {
        var unit = new Unit(
                name,
                item.text("host"),
                whole(item, "port", 1, 65_535, 502),
                whole(item, "unit", 0, 255, 1),
                item.has("site") ? Names.normal(item.text("site")) : null,
                baseVolts,
                usualSign ? 1 : -1);
        if (!unit.host.matches("[\\w.-]+|[\\p{XDigit}.]*:[\\p{XDigit}:.]*:[\\p{XDigit}.]*")) {
            throw item.error("host", Names.quote(unit.host) + " is not a host; the port has a key of its own");
        }
        if (!taken.add(name)) {
            throw item.error(Names.quote(name) + " is listed twice");
        }
        // An inverter may have its site's meter in its own unit.
        if (!taken.add("\n" + (baseVolts > 0) + unit.host + " " + unit.port + " " + unit.unit)) {
            throw item.error(Names.quote(name) + " has the address of another");
        }
        return unit;
    }

    private static int whole(YamlMap yaml, String key, int least, int most, int usual) {
        double value = yaml.number(key, least, most, usual);
        if (value != Math.rint(value)) {
            throw yaml.error(key, key + " is " + yaml.text(key) + ", which is not a whole number");
        }
        return (int) value;
    }
}
