package org.feedertwin.format;

import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedertwin.format.recording.Times;
import org.feedertwin.format.table.YamlMap;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.plant.MeterFault;
import org.feedertwin.simulation.plant.Outage;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.simulation.plant.PlantSettings.Disobedience;
import org.feedertwin.simulation.plant.PlantSettings.Messaging;
import org.feedertwin.simulation.plant.PlantSettings.Metering;
import org.feedertwin.simulation.plant.PlantSettings.Physics;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;

/** Reads the YAML file that makes a plant imperfect. Whatever it leaves out is perfect. */
public final class PlantFile {

    private static final List<String> KEYS = List.of(
            "seed",
            "impedance_error_pct",
            "impedance_spread_pct",
            "source_drift_pu",
            "source_offset_pu",
            "wrong_phase_homes",
            "unregistered_pv_homes",
            "power_noise_pct",
            "voltage_noise_pct",
            "sensor_error_pct",
            "unmetered_loads_pct",
            "net_meters_pct",
            "sensors",
            "batched_loads_pct",
            "meter_faults",
            "report_controls",
            "lost_messages_pct",
            "lost_commands_pct",
            "late_messages_pct",
            "repeated_messages_pct",
            "longest_delay_minutes",
            "command_delay_seconds",
            "disobedient_inverters",
            "disobedient_devices",
            "outages");

    private static final Pattern TIME_OF_DAY = Pattern.compile("([01]?\\d|2[0-3]):([0-5]\\d)");

    private final YamlMap yaml;
    private final Feeder feeder;

    private PlantFile(YamlMap yaml, Feeder feeder) {
        this.yaml = yaml;
        this.feeder = feeder;
    }

    public static PlantSettings read(Path file, Feeder feeder) {
        return new PlantFile(YamlMap.read(file, KEYS), feeder).settings();
    }

    private PlantSettings settings() {
        return new PlantSettings(
                yaml.has("seed") ? whole("seed", 1e15) : PlantSettings.PERFECT.seed(),
                new Physics(
                        yaml.number("impedance_error_pct", -90, 400, 0) / 100,
                        share("impedance_spread_pct", 90),
                        yaml.number("source_drift_pu", 0, 0.2, 0),
                        count(
                                "wrong_phase_homes",
                                CustomerSite.onOnePhaseOfThree(feeder).size()),
                        yaml.number("source_offset_pu", -0.2, 0.2, 0),
                        unregisteredPvHomes()),
                new Metering(
                        share("power_noise_pct", 25),
                        share("voltage_noise_pct", 10),
                        share("unmetered_loads_pct", 100),
                        yaml.flag("report_controls", true),
                        share("sensor_error_pct", 10),
                        share("net_meters_pct", 100 - yaml.number("unmetered_loads_pct", 0, 100, 0)),
                        sensors(),
                        share("batched_loads_pct", 100),
                        yaml
                                .maps(
                                        "meter_faults",
                                        List.of(
                                                "meters",
                                                "except",
                                                "start",
                                                "hours",
                                                "power_scale",
                                                "voltage_scale",
                                                "state",
                                                "shift_minutes",
                                                "delay_seconds"))
                                .stream()
                                .map(this::meterFault)
                                .toList()),
                messaging(),
                disobedience());
    }

    private int unregisteredPvHomes() {
        int homes = count("unregistered_pv_homes", feeder.network().loads().size());
        if (homes > 0 && feeder.devices().stream().noneMatch(Device::isPv)) {
            throw yaml.error(
                    "unregistered_pv_homes",
                    "unregistered PV follows the sun of the feeder's inverters, and it has none");
        }
        return homes;
    }

    private List<String> sensors() {
        List<String> branches = feeder.network().elements().stream()
                .map(Element::qualifiedName)
                .filter(name -> name.startsWith("line.") || name.startsWith("transformer."))
                .toList();
        List<String> named =
                yaml.texts("sensors").stream().map(Names::normal).distinct().toList();
        for (String name : named) {
            if (!branches.contains(name)) {
                throw yaml.error(
                        "sensors",
                        Names.quote(name) + " is no line.<name> or transformer.<name> of the feeder"
                                + Names.didYouMean(name, branches));
            }
        }
        return named;
    }

    private MeterFault meterFault(YamlMap item) {
        return new MeterFault(
                meterNames(item, "meters"),
                meterNames(item, "except"),
                item.has("start") || item.has("hours")
                        ? outage(item)
                        : new Outage.Daily(LocalTime.MIDNIGHT, ZoneOffset.UTC, Duration.ofDays(1)),
                new MeterFault.Values(
                        item.number("power_scale", -1e6, 1e6, 1),
                        item.number("voltage_scale", 0, 1e3, 1),
                        MeterFault.Liveness.valueOf(item.choice("state", List.of("live", "stuck", "silent"))
                                .toUpperCase(Locale.ROOT))),
                Duration.ofSeconds(Math.round(60 * item.number("shift_minutes", -1440, 1440, 0))),
                Duration.ofMillis(Math.round(1000 * item.number("delay_seconds", 0, 172_800, 0))));
    }

    /** Each under all the names that it may report by. */
    private Set<String> meterNames(YamlMap item, String key) {
        var meters = new Meters(feeder);
        Set<String> names = new HashSet<>();
        for (String name : item.texts(key)) {
            Meter meter = meters.named(Names.normal(name));
            if (meter == null) {
                throw item.error(key, "the feeder has no meter " + Names.quote(name));
            }
            String bare = meter.key().replaceFirst("^(load|generator)\\.", "");
            names.addAll(
                    List.of(Names.normal(name), meter.key(), meter.equals(meters.named(bare)) ? bare : meter.key()));
        }
        return names;
    }

    private Messaging messaging() {
        double lost = share("lost_messages_pct", 100);
        return new Messaging(
                lost,
                yaml.has("lost_commands_pct") ? share("lost_commands_pct", 100) : lost,
                share("late_messages_pct", 100),
                share("repeated_messages_pct", 100),
                yaml.has("longest_delay_minutes")
                        ? Duration.ofMillis(Math.round(60_000 * yaml.number("longest_delay_minutes", 0, 1440)))
                        : Messaging.RELIABLE.longestDelay(),
                yaml.maps("outages", List.of("start", "hours")).stream()
                        .map(this::outage)
                        .toList(),
                Duration.ofMillis(Math.round(1000 * yaml.number("command_delay_seconds", 0, 3600, 0))));
    }

    private Outage outage(YamlMap item) {
        String start = item.text("start");
        ZoneId zone = feeder.site().timezone();
        Matcher clock = TIME_OF_DAY.matcher(start);
        Duration length = Duration.ofSeconds(Math.round(3600 * item.number("hours", 0, clock.matches() ? 24 : 1e6)));
        if (clock.matches()) {
            return new Outage.Daily(
                    LocalTime.of(Integer.parseInt(clock.group(1)), Integer.parseInt(clock.group(2))), zone, length);
        }
        return new Outage.Once(
                Times.parse(
                        start,
                        zone,
                        cause -> item.error("start", cause + "; for every day, give only a time such as 10:00")),
                length);
    }

    private Disobedience disobedience() {
        List<String> inverters =
                feeder.devices().stream().filter(Device::isPv).map(Device::id).toList();
        List<String> named = yaml.texts("disobedient_devices").stream()
                .map(Names::normal)
                .distinct()
                .toList();
        List<String> all = feeder.commandedNames();
        for (String name : named) {
            if (!all.contains(name)) {
                throw yaml.error(
                        "disobedient_devices",
                        "the feeder has no device " + Names.quote(name) + Names.didYouMean(name, all));
            }
        }
        long others = inverters.stream().filter(id -> !named.contains(id)).count();
        int drawn = count("disobedient_inverters", 1_000_000_000);
        if (drawn > others) {
            throw yaml.error(
                    "disobedient_inverters",
                    "disobedient_inverters is " + drawn + ", but there are only " + others + " to choose from");
        }
        return new Disobedience(named, drawn);
    }

    private double share(String key, double mostPct) {
        return yaml.number(key, 0, mostPct, 0) / 100;
    }

    private int count(String key, int most) {
        return yaml.has(key) ? (int) whole(key, most) : 0;
    }

    private long whole(String key, double most) {
        double value = yaml.number(key, 0, most);
        if (value != Math.rint(value)) {
            throw yaml.error(key, key + " is " + yaml.text(key) + ", which is not a whole number");
        }
        return (long) value;
    }
}
