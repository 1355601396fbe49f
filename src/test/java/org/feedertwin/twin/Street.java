package org.feedertwin.twin;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Source;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.testing.Feeders;
import org.feedertwin.twin.message.Reading;

/** A short low-voltage street that overvolts above about half sun, and steady days on it. */
final class Street {
    static final Instant MORNING = Instant.parse("2025-06-02T08:00:00Z");
    static final Duration HALF_HOUR = Duration.ofMinutes(30);
    static final int HOMES = 9;
    static final double KVA = 8;

    /** Home k is on phase 1 + k % 3 of bus 1 + k / 3, so the last three are the furthest out. */
    static final Feeder FEEDER = feeder();

    private Street() {}

    private static Feeder feeder() {
        List<Bus> buses = IntStream.rangeClosed(0, 3)
                .mapToObj(k -> new Bus("b" + k, Feeders.LV_VOLTS))
                .toList();
        List<Element> lines = IntStream.range(0, 3)
                .<Element>mapToObj(k -> Feeders.line("b" + k, "b" + (k + 1), new Complex(0.16, 0.08)))
                .toList();
        List<Load> loads = new ArrayList<>();
        List<Device> devices = new ArrayList<>();
        for (int k = 0; k < HOMES; k++) {
            Connection home = Connection.grounded("b" + (1 + k / 3), 1 + k % 3);
            loads.add(Load.constantPower("home" + k, home, Feeders.LV_VOLTS, 1, 0.2));
            devices.add(Device.pv("pv" + k, home, KVA, 2));
        }
        Source source = Feeders.threePhaseSource("b0", 1.02 * Feeders.LV_VOLTS, new Complex(0.002, 0.01));
        return Feeder.of(
                        "street",
                        new Network(buses, List.of(source), lines, loads, List.of(), List.of(), false),
                        devices)
                .withRules(Feeder.Rules.DEFAULT.withVoltage(VoltageLimits.of(0.94, 1.06)));
    }

    static Instant start(int interval) {
        return MORNING.plus(HALF_HOUR.multipliedBy(interval));
    }

    /** Each load at its stated power, and each inverter with this share of its rating available. */
    static Conditions.Builder conditions(Feeder feeder, double sun) {
        Conditions.Builder conditions = Feeders.sun(feeder, sun).toBuilder();
        List<Load> loads = feeder.network().loads();
        for (int i = 0; i < loads.size(); i++) {
            conditions.load(i, loads.get(i).kw());
        }
        return conditions;
    }

    static List<Recording.Interval> intervals(int from, int to, IntFunction<Conditions.Builder> conditions) {
        return IntStream.range(from, to)
                .mapToObj(k ->
                        new Recording.Interval(start(k), conditions.apply(k).build()))
                .toList();
    }

    static List<Recording.Interval> steady(int from, int to, double sun) {
        return intervals(from, to, k -> conditions(FEEDER, sun));
    }

    static Recording.Interval interval(int number, double sun) {
        return steady(number, number + 1, sun).get(0);
    }

    static UnaryOperator<List<Reading>> without(String... silent) {
        return readings -> readings.stream()
                .filter(reading -> !List.of(silent).contains(reading.device()))
                .toList();
    }

    static UnaryOperator<List<Reading>> eachPower(UnaryOperator<Reading.Power> change) {
        return readings -> readings.stream()
                .map(reading -> reading instanceof Reading.Power power ? change.apply(power) : reading)
                .toList();
    }
}
