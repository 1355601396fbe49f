package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Control;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.simulation.plant.Chance.Purpose;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/** Turns the true state into what meters report: power and voltage, with noise, and never the available power. */
final class Meters {

    private static final double POWER_STEPS_PER_KW = 1e4;
    private static final double STEPS_PER_VOLT = 1e3;

    private final Feeder feeder;
    private final PlantSettings.Metering metering;
    private final Chance chance;
    private final Set<String> unmetered;
    private final Set<String> sharedNames = new HashSet<>();
    private final Set<String> controlled;

    Meters(Feeder feeder, PlantSettings.Metering metering, Chance chance) {
        this.feeder = feeder;
        this.metering = metering;
        this.chance = chance;
        Network network = feeder.network();
        int count = (int) Math.round(metering.unmeteredLoads() * network.loads().size());
        unmetered = chance.pick(count, network.loads().stream().map(Load::name), Purpose.UNMETERED);
        controlled = network.controls().stream().map(Control::element).collect(Collectors.toSet());
        Set<String> seen = new HashSet<>();
        Stream.of(
                        feeder.devices().stream().map(Device::id),
                        network.loads().stream().map(Load::name),
                        network.generators().stream().map(Generator::name),
                        network.elements().stream().map(Element::name))
                .flatMap(names -> names)
                .filter(name -> !seen.add(name))
                .forEach(sharedNames::add);
    }

    List<Reading> read(Instant start, Conditions conditions, Circuit.Settled settled, SwitchingState positions) {
        FlowResult flow = settled.flow();
        List<Reading> readings = new ArrayList<>();
        List<Load> loads = feeder.network().loads();
        for (int i = 0; i < loads.size(); i++) {
            Load load = loads.get(i);
            if (!unmetered.contains(load.name())) {
                Injection drawn = flow == null
                        ? new Injection(conditions.loadKw(i), conditions.loadKvar(i))
                        : new Injection(flow.loadKw(i), flow.loadKvar(i));
                readings.add(power(name("load", load.name()), start, drawn, volts(flow, load.connection())));
            }
        }
        List<Generator> generators = feeder.network().generators();
        for (int i = 0; i < generators.size(); i++) {
            Generator generator = generators.get(i);
            Injection given = flow == null
                    ? new Injection(conditions.generatorKw(i), conditions.generatorKvar(i))
                    : new Injection(flow.generatorKw(i), flow.generatorKvar(i));
            readings.add(power(name("generator", generator.name()), start, given, volts(flow, generator.connection())));
        }
        for (int i = 0; i < feeder.devices().size(); i++) {
            Device device = feeder.devices().get(i);
            readings.add(power(device.id(), start, settled.injection(i), volts(flow, device.connection())));
        }
        if (metering.reportsControls()) {
            // Positions go first: the twin may decide as soon as the last meter is in.
            readings.addAll(0, positions(start, positions));
        }
        return readings;
    }

    private List<Reading> positions(Instant start, SwitchingState positions) {
        List<Reading> readings = new ArrayList<>();
        positions.taps().forEach((unit, tap) -> {
            if (controlled.contains("transformer." + unit)) {
                readings.add(new Reading.Tap(name("transformer", unit), start, tap));
            }
        });
        positions.steps().forEach((bank, steps) -> {
            if (controlled.contains("capacitor." + bank)) {
                readings.add(new Reading.Steps(name("capacitor", bank), start, steps));
            }
        });
        return readings;
    }

    private String name(String className, String name) {
        return sharedNames.contains(name) ? className + "." + name : name;
    }

    private static double[] volts(@Nullable FlowResult flow, Connection connection) {
        return flow == null
                ? new double[0]
                : flow.pairVolts(connection).stream()
                        .mapToDouble(Double::doubleValue)
                        .toArray();
    }

    private Reading power(String name, Instant start, Injection injection, double[] pairVolts) {
        double gain = gain(metering.voltageNoise(), Purpose.VOLTAGE_NOISE, name, start);
        List<Double> volts = Arrays.stream(pairVolts)
                .mapToObj(v -> rounded(v * gain, STEPS_PER_VOLT))
                .toList();
        double meanVolts = gain * Arrays.stream(pairVolts).average().orElse(0);
        return new Reading.Power(
                name,
                start,
                feeder.rules().interval().toSeconds() / 60.0,
                rounded(
                        injection.pKw() * gain(metering.powerNoise(), Purpose.ACTIVE_NOISE, name, start),
                        POWER_STEPS_PER_KW),
                rounded(
                        injection.qKvar() * gain(metering.powerNoise(), Purpose.REACTIVE_NOISE, name, start),
                        POWER_STEPS_PER_KW),
                meanVolts > 0 ? rounded(meanVolts, STEPS_PER_VOLT) : null,
                volts.size() > 1 && meanVolts > 0 ? volts : List.of(),
                null);
    }

    private double gain(double noise, Purpose purpose, String name, Instant start) {
        return noise == 0 ? 1 : 1 + noise * chance.normal(purpose, name, start.getEpochSecond());
    }

    private static double rounded(double value, double stepsPerUnit) {
        return Math.round(value * stepsPerUnit) / stepsPerUnit;
    }
}
