package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.CustomerSite;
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

/** Turns the true state into what meters report: mean power and voltage, with noise, and never the available power. */
final class SimulatedMeters {

    private static final double POWER_STEPS_PER_KW = 1e4;
    private static final double STEPS_PER_VOLT = 1e3;
    private static final double STEPS_PER_PCT = 100;

    private final Feeder feeder;
    private final PlantSettings.Metering metering;
    private final Chance chance;
    private final List<Register> registers = new ArrayList<>();
    private final List<BranchSensor> sensors = new ArrayList<>();
    private final Set<String> sharedNames = new HashSet<>();
    private final Set<String> controlled;

    /** One meter's means so far. */
    private static final class Register {
        private final String name;
        private final Connection connection;
        private final double voltageGain;
        private final BiFunction<Conditions, Circuit.Settled, Injection> power;
        private final double[] pairVolts;
        private double kw;
        private double kvar;
        private boolean diverged;

        Register(
                String name,
                Connection connection,
                double voltageGain,
                BiFunction<Conditions, Circuit.Settled, Injection> power) {
            this.name = name;
            this.connection = connection;
            this.voltageGain = voltageGain;
            this.power = power;
            pairVolts = new double[connection.pairs().size()];
        }

        void add(Conditions conditions, Circuit.Settled settled, double share) {
            Injection injection = power.apply(conditions, settled);
            kw += share * injection.pKw();
            kvar += share * injection.qKvar();
            FlowResult flow = settled.flow();
            diverged |= flow == null;
            List<Double> volts = flow == null ? List.of() : flow.pairVolts(connection);
            for (int k = 0; k < volts.size(); k++) {
                pairVolts[k] += share * voltageGain * volts.get(k);
            }
        }

        void clear() {
            kw = 0;
            kvar = 0;
            diverged = false;
            Arrays.fill(pairVolts, 0);
        }
    }

    /** @param sensorErrors by device */
    SimulatedMeters(Feeder feeder, PlantSettings.Metering metering, Chance chance, IntToDoubleFunction sensorErrors) {
        this.feeder = feeder;
        this.metering = metering;
        this.chance = chance;
        Network network = feeder.network();
        int count = (int) Math.round(metering.unmeteredLoads() * network.loads().size());
        Set<String> unmetered = chance.pick(count, network.loads().stream().map(Load::name), Purpose.UNMETERED);
        controlled = feeder.movingElements();
        Set<String> seen = new HashSet<>();
        Stream.of(
                        feeder.devices().stream().map(Device::id),
                        network.loads().stream().map(Load::name),
                        network.generators().stream().map(Generator::name),
                        network.elements().stream().map(Element::name))
                .flatMap(names -> names)
                .filter(name -> !seen.add(name))
                .forEach(sharedNames::add);
        Set<String> net = chance.pick(
                (int) Math.round(metering.netMeters() * network.loads().size()),
                network.loads().stream().map(Load::name).filter(name -> !unmetered.contains(name)),
                Purpose.NET_METER);
        for (CustomerSite site : CustomerSite.of(feeder)) {
            if (net.contains(site.name())) {
                meterSite(site);
            } else if (!unmetered.contains(site.name())) {
                meterLoad(site.load());
            }
        }
        network.elements().stream()
                .filter(element -> metering.sensors().contains(element.qualifiedName()))
                .forEach(element -> sensors.add(new BranchSensor(element)));
        IntStream.range(0, network.generators().size()).forEach(this::meterGenerator);
        IntStream.range(0, feeder.devices().size()).forEach(d -> meterDevice(d, sensorErrors.applyAsDouble(d)));
    }

    private void meterLoad(int i) {
        Load load = feeder.network().loads().get(i);
        registers.add(new Register(
                name("load", load.name()),
                load.connection(),
                1,
                (conditions, settled) -> drawn(i, conditions, settled)));
    }

    private static Injection drawn(int load, Conditions conditions, Circuit.Settled settled) {
        FlowResult flow = settled.flow();
        return flow == null
                ? new Injection(conditions.loadKw(load), conditions.loadKvar(load))
                : new Injection(flow.loadKw(load), flow.loadKvar(load));
    }

    private void meterSite(CustomerSite site) {
        Connection connection = feeder.network().loads().get(site.load()).connection();
        registers.add(new Register(
                "site." + site.name(),
                connection,
                1,
                (conditions, settled) -> site.devices().stream()
                        .map(settled::injection)
                        .reduce(
                                drawn(site.load(), conditions, settled),
                                (net, given) -> new Injection(net.pKw() - given.pKw(), net.qKvar() - given.qKvar()))));
    }

    private void meterGenerator(int i) {
        Generator unit = feeder.network().generators().get(i);
        registers.add(new Register(
                name("generator", unit.name()),
                unit.connection(),
                1,
                (conditions, settled) -> settled.flow() == null
                        ? new Injection(conditions.generatorKw(i), conditions.generatorKvar(i))
                        : new Injection(
                                settled.flow().generatorKw(i), settled.flow().generatorKvar(i))));
    }

    private void meterDevice(int d, double sensorError) {
        Device device = feeder.devices().get(d);
        int sign = device.resource().meterSign();
        registers.add(new Register(
                device.id(),
                device.connection(),
                1 + sensorError,
                (conditions, settled) -> new Injection(
                        sign * settled.injection(d).pKw(),
                        sign * settled.injection(d).qKvar())));
    }

    /** @param share of the interval that this step is */
    void add(Conditions conditions, Circuit.Settled settled, double share) {
        registers.forEach(register -> register.add(conditions, settled, share));
        sensors.forEach(sensor -> sensor.add(settled.flow(), share));
    }

    /** Ends the interval. */
    List<Reading> read(Instant start, Circuit circuit) {
        List<Reading> readings = new ArrayList<>();
        for (int k = 0; k < registers.size(); k++) {
            Register register = registers.get(k);
            readings.add(power(
                            register.name,
                            start,
                            new Injection(register.kw, register.kvar),
                            register.diverged ? new double[0] : register.pairVolts)
                    .withCharge(
                            chargePct(k - registers.size() + feeder.devices().size(), circuit)));
            register.clear();
        }
        for (BranchSensor sensor : sensors) {
            sensor.read().ifPresent(means -> readings.add(0, byPhase(sensor.name(), start, means)));
        }
        if (metering.reportsControls()) {
            // Positions go first: the twin may decide as soon as the last meter is in.
            readings.addAll(0, positions(start, circuit.positions()));
        }
        return readings;
    }

    /** The devices' registers are the last, so that any other's number is negative. */
    private @Nullable Double chargePct(int device, Circuit circuit) {
        return device >= 0 && feeder.devices().get(device).resource() instanceof Battery battery
                ? rounded(100 * circuit.storedKwh(device) / battery.kwh(), STEPS_PER_PCT)
                : null;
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

    private Reading.Power power(String name, Instant start, Injection injection, double[] pairVolts) {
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

    private Reading byPhase(String name, Instant start, BranchSensor.Means means) {
        Reading.Power whole = power(name, start, means.total(), means.volts());
        double gain = gain(metering.powerNoise(), Purpose.ACTIVE_NOISE, name, start);
        return new Reading.Power(
                name,
                start,
                whole.minutes(),
                whole.pKw(),
                whole.qKvar(),
                whole.vVolts(),
                whole.vPhaseVolts(),
                null,
                Arrays.stream(means.kw())
                        .mapToObj(kw -> rounded(gain * kw, POWER_STEPS_PER_KW))
                        .toList(),
                null);
    }

    private double gain(double noise, Purpose purpose, String name, Instant start) {
        return noise == 0 ? 1 : 1 + noise * chance.normal(purpose, name, start.getEpochSecond());
    }

    private static double rounded(double value, double stepsPerUnit) {
        return Math.round(value * stepsPerUnit) / stepsPerUnit;
    }
}
