package org.feedertwin.twin;

import java.time.Duration;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Recording;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.plant.Outage;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.twin.AusgridWeeks.Recipe;

/** The feeders, fleets and weeks on which the twin is tried. All but the bundled ones are composed from the Ausgrid year. */
enum Trial {
    FORTNIGHT(Trial::fortnight),
    SPRING(() -> composed(lv("feeder.yaml"), new Recipe(95, 7, 1, 0.65, 0))),
    AUTUMN(() -> composed(lv("feeder.yaml"), new Recipe(265, 7, 2, 0.65, 1))),
    WINTER(() -> composed(AusgridWeeks.withFleet(lv("feeder.yaml"), 3, 1, 0.44), new Recipe(20, 7, 3, 0.9, 0))),
    LARGE_FLEET(
            () -> composed(AusgridWeeks.withFleet(lv("feeder.yaml"), 4, 0.9, 0.44), new Recipe(150, 7, 4, 0.65, 1))),
    ONE_PHASE(() -> composed(mostlyOnOnePhase(lv("feeder.yaml")), new Recipe(220, 7, 5, 0.65, 0))),
    CURTAIL_ONLY(() -> composed(lv("feeder-curtail-only.yaml"), new Recipe(120, 7, 6, 0.65, 0))),
    RATED(() -> composed(rated(lv("feeder.yaml"), 130), new Recipe(200, 7, 7, 0.65, 0))),
    EQUAL_SHARE(() -> composed(equalShare(lv("feeder.yaml")), new Recipe(95, 7, 1, 0.65, 0))),
    SUBURB(() -> bundled("suburb")),
    IEEE33(() -> bundled("ieee33")),
    IEEE69(() -> bundled("ieee69")),
    FOUR_WIRE(() -> composed(circuit("aus-4wire-v/Master.dss", 8, 0.94, 1.04), new Recipe(170, 7, 8, 0.6, 1))),
    CSIRO(() -> composed(circuit("csiro-n/Master.dss", 2.5, 0.94, 1.04), new Recipe(100, 2, 9, 0.3, 1))),
    SPLIT_PHASE(() -> composed(
            unrated(circuit("pmd-trans-3w-center-tap/trans_3w_center_tap.dss", 2.5, 0.95, 1.11)),
            new Recipe(130, 7, 10, 0.15, 0))),
    IEEE13(() -> composed(circuit("ieee13/IEEE13Nodeckt.dss", 2, 0.94, 1.06), new Recipe(180, 2, 11, 0.25, 0))),
    IEEE123(() -> composed(scenario("ieee123/feeder.yaml"), new Recipe(184, 1, 13, 0.5, 0))),
    IEEE8500(() -> composed(scenario("ieee8500/feeder.yaml"), new Recipe(184, 1, 14, 0.4, 0)));

    /** The same as simulators/rough-plant.yaml. */
    static final PlantSettings ROUGH = new PlantSettings(
            1,
            new PlantSettings.Physics(0.1, 0, 0.005),
            new PlantSettings.Metering(0.01, 0.002, 0.2, true),
            new PlantSettings.Messaging(0.05, 0.05, 0, 0, Duration.ofMinutes(45), List.of()),
            new PlantSettings.Disobedience(List.of(), 1));

    record Setting(Feeder feeder, List<Recording.Interval> intervals) {}

    @SuppressWarnings("ImmutableEnumChecker") // The suppliers hold no state.
    private final Supplier<Setting> setting;

    Trial(Supplier<Setting> setting) {
        this.setting = setting;
    }

    Setting setting() {
        return setting.get();
    }

    /** No message passes from ten to four on any day. */
    static PlantSettings outage(Feeder feeder) {
        Outage daily = new Outage.Daily(LocalTime.of(10, 0), feeder.site().timezone(), Duration.ofHours(6));
        return PlantSettings.PERFECT.with(new PlantSettings.Messaging(0, 0, 0, 0, Duration.ZERO, List.of(daily)));
    }

    private static Setting fortnight() {
        Feeder feeder = lv("feeder.yaml");
        return recorded(feeder, Recordings.read(Prerequisites.shared("scenarios/european-lv/fortnight.csv"), feeder));
    }

    private static Setting bundled(String name) {
        LoadedFeeder loaded = FeederLoader.load(name);
        return recorded(loaded.feeder(), Recordings.own(loaded));
    }

    private static Setting recorded(Feeder feeder, Recording recording) {
        try (Stream<Recording.Interval> intervals = recording.intervals()) {
            return new Setting(feeder, intervals.toList());
        }
    }

    private static Setting composed(Feeder feeder, Recipe recipe) {
        return new Setting(feeder, new AusgridWeeks().compose(feeder, recipe));
    }

    private static Feeder lv(String file) {
        return scenario("european-lv/" + file);
    }

    private static Feeder scenario(String file) {
        return FeederLoader.load(Prerequisites.shared("scenarios/" + file)).feeder();
    }

    /** A public circuit with an inverter at each load, of about this many times its power. */
    static Feeder circuit(String master, double times, double minPu, double maxPu) {
        Feeder bare =
                FeederLoader.load(Prerequisites.shared("opendss/" + master)).feeder();
        Random random = new Random(1);
        List<Device> devices = new ArrayList<>();
        for (Load load : bare.network().loads()) {
            double kva = times * load.kw() * (0.5 + random.nextDouble());
            if (kva > 0) {
                devices.add(Device.pv("pv_" + load.name(), load.connection(), kva, 0.44 * kva));
            }
        }
        return bare.withDevices(devices).withRules(bare.rules().withVoltage(VoltageLimits.of(minPu, maxPu)));
    }

    /** Every home on phase b has a large inverter, and few others have any. */
    private static Feeder mostlyOnOnePhase(Feeder feeder) {
        Random random = new Random(5);
        List<Device> devices = new ArrayList<>();
        for (Load home : feeder.network().loads()) {
            Connection connection = home.connection();
            if (connection.pairs().get(0).from() == 2 || random.nextInt(5) == 0) {
                devices.add(Device.pv("pv_" + home.name(), connection, 6, 2.64));
            }
        }
        return feeder.withDevices(devices);
    }

    static Feeder rated(Feeder feeder, double amps) {
        List<Element> elements = feeder.network().elements().stream()
                .map(element -> element instanceof Line line
                        ? new Line(
                                line.name(),
                                line.from(),
                                line.to(),
                                line.seriesOhms(),
                                line.shuntSiemens(),
                                amps,
                                line.lengthKm())
                        : element)
                .toList();
        return feeder.withNetwork(feeder.network().withElements(elements));
    }

    static Feeder equalShare(Feeder feeder) {
        return feeder.withRules(feeder.rules().withFairness(Feeder.Fairness.EQUAL_SHARE));
    }

    private static Feeder unrated(Feeder feeder) {
        Feeder.Rules rules = feeder.rules();
        return feeder.withRules(new Feeder.Rules(rules.voltage(), false, rules.fairness(), rules.interval()));
    }

    /** The same feeder with inverters that accept only these, and SVCs that take a fixed reactive power. */
    static Feeder accepting(Feeder feeder, Lever... levers) {
        return feeder.withDevices(feeder.devices().stream()
                .map(device -> device.accepting(device.isPv() ? Set.of(levers) : Set.of(Lever.REACTIVE)))
                .toList());
    }
}
