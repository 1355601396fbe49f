package org.feedertwin.network;

import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A network, the devices on it that take commands, and the rules that they are run by. */
public record Feeder(String id, Network network, List<Device> devices, Rules rules, Site site) {
    /** How curtailment is spread among inverters. */
    public enum Fairness {
        EFFICIENT,
        EQUAL_SHARE
    }

    public record Rules(
            VoltageLimits voltage, boolean enforceRatings, Fairness fairness, Duration interval, Switchgear commanded) {
        public static final Rules DEFAULT =
                new Rules(VoltageLimits.DEFAULT, true, Fairness.EFFICIENT, Duration.ofMinutes(30));

        public Rules(VoltageLimits voltage, boolean enforceRatings, Fairness fairness, Duration interval) {
            this(voltage, enforceRatings, fairness, interval, Switchgear.NONE);
        }

        public Rules commanding(Switchgear units) {
            return new Rules(voltage, enforceRatings, fairness, interval, units);
        }

        public Rules withVoltage(VoltageLimits limits) {
            return new Rules(limits, enforceRatings, fairness, interval, commanded);
        }

        public Rules withFairness(Fairness changed) {
            return new Rules(voltage, enforceRatings, changed, interval, commanded);
        }
    }

    public record Location(double latitudeDeg, double longitudeDeg) {}

    public record Site(ZoneId timezone, @Nullable Location location) {
        public static final Site UNKNOWN = new Site(ZoneOffset.UTC, null);
    }

    public Feeder {
        devices = List.copyOf(devices);
    }

    /** A feeder with the default rules. */
    public static Feeder of(String id, Network network, List<Device> devices) {
        return new Feeder(id, network, devices, Rules.DEFAULT, Site.UNKNOWN);
    }

    public Feeder withId(String changed) {
        return new Feeder(changed, network, devices, rules, site);
    }

    public Feeder withNetwork(Network changed) {
        return new Feeder(id, changed, devices, rules, site);
    }

    public Feeder withDevices(List<Device> changed) {
        return new Feeder(id, network, changed, rules, site);
    }

    public Feeder withRules(Rules changed) {
        return new Feeder(id, network, devices, changed, site);
    }

    /** The ids of its devices of one kind. */
    public Set<String> idsOf(Device.Type type) {
        return devices.stream()
                .filter(device -> device.type() == type)
                .map(Device::id)
                .collect(Collectors.toSet());
    }

    /** The elements that a control or a command moves, by name and class. */
    public Set<String> movingElements() {
        return Stream.concat(
                        network.controls().stream().map(Control::element),
                        rules.commanded().units().stream().map(Switchgear.Unit::element))
                .collect(Collectors.toSet());
    }

    /** The names under which it is sent commands: its devices', and then its commanded regulators' and capacitors'. */
    public List<String> commandedNames() {
        return Stream.concat(
                        devices.stream().map(Device::id),
                        rules.commanded().units().stream().map(Switchgear.Unit::name))
                .toList();
    }
}
