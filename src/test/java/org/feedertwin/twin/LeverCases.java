package org.feedertwin.twin;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Charger;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Load;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.testing.Prerequisites;

/** Feeders with regulators, batteries and cars, from the public circuits and the measured sun. */
final class LeverCases {
    private static final Feeder.Site LYNGBY =
            new Feeder.Site(ZoneId.of("Europe/Copenhagen"), new Feeder.Location(55.79064, 12.52505));

    private LeverCases() {}

    /** With an inverter that takes curves at each load. */
    static Feeder regulated(String name) {
        Feeder bare =
                switch (name) {
                    case "ieee13" -> Trial.circuit("ieee13/IEEE13Nodeckt.dss", 2.5, 0.94, 1.06);
                    case "ieee34" -> Trial.circuit("ieee34/ieee34Mod1.dss", 2, 0.92, 1.06);
                    case "ieee123" -> Trial.circuit("ieee123/IEEE123Master.dss", 5, 0.94, 1.06);
                    case "epri-k1" -> Trial.circuit("epri-k1/Master_NoPV.dss", 2, 0.95, 1.05);
                    default ->
                        FeederLoader.load(Prerequisites.shared("scenarios/" + name + "/feeder.yaml"))
                                .feeder();
                };
        Feeder.Rules rules = bare.rules();
        return Trial.accepting(
                new Feeder(
                        name,
                        bare.network(),
                        bare.devices(),
                        new Feeder.Rules(rules.voltage(), false, rules.fairness(), rules.interval()),
                        LYNGBY),
                Lever.LIMIT,
                Lever.REACTIVE,
                Lever.CURVES);
    }

    /** With every regulator and capacitor commanded. */
    static Feeder commanded(Feeder feeder) {
        SwitchingState all = SwitchingState.of(feeder.network());
        List<Switchgear.Unit> units = Stream.concat(
                        all.taps().keySet().stream().map("transformer."::concat),
                        all.steps().keySet().stream().map("capacitor."::concat))
                .map(name -> Switchgear.Unit.named(feeder.network(), name))
                .toList();
        return feeder.withRules(feeder.rules().commanding(Switchgear.of(feeder.network(), units)));
    }

    static Feeder europeanLv() {
        return FeederLoader.load(Prerequisites.shared("scenarios/european-lv-minutes/feeder.yaml"))
                .feeder();
    }

    static Feeder with(Feeder feeder, Stream<Device> more) {
        return feeder.withDevices(Stream.concat(feeder.devices().stream(), more).toList());
    }

    /** It takes a setpoint, and gives no reactive power, so that all it saves is by storing. */
    static Feeder withBattery(Feeder feeder) {
        return with(
                feeder,
                Stream.of(new Device(
                                "battery",
                                new Battery(50, 0, 100, 0.9, 10),
                                Connection.grounded("707", 1, 2, 3),
                                null,
                                null)
                        .accepting(Set.of(Lever.SETPOINT))));
    }

    static Feeder withChargers(Feeder feeder) {
        List<Load> homes = new ArrayList<>(feeder.network().loads());
        Collections.shuffle(homes, new Random(1));
        return with(
                feeder,
                homes.stream()
                        .limit(40)
                        .map(home -> new Device("ev_" + home.name(), new Charger(7), home.connection(), null, null)
                                .atSite(home.name())
                                .accepting(Set.of(Lever.IMPORT_LIMIT))));
    }

    /** The measured week, in which every car wants 14 kWh from 18:00 each day. */
    static List<Recording.Interval> week(Feeder feeder) {
        return Recordings.read(Prerequisites.shared("scenarios/european-lv-minutes/week.csv"), feeder)
                .intervals()
                .map(interval -> {
                    int hour = interval.start().atZone(feeder.site().timezone()).getHour();
                    UnaryOperator<Conditions> plugged = conditions -> {
                        Conditions.Builder builder = conditions.toBuilder();
                        IntStream.range(0, feeder.devices().size())
                                .filter(d -> feeder.devices().get(d).type() == Device.Type.EV)
                                .forEach(d -> builder.draw(d, hour == 18 || hour == 19 ? 7 : 0));
                        return builder.build();
                    };
                    return new Recording.Interval(
                            interval.start(),
                            plugged.apply(interval.conditions()),
                            interval.steps().stream().map(plugged).toList());
                })
                .toList();
    }
}
