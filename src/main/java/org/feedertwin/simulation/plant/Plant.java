package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.SwitchPosition;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;

/**
 * A simulated feeder that takes commands and gives readings. {@code replay}, {@code simulate} and {@code demo} all drive
 * this class. It has no clock: a command counts from its {@code validFrom} if it is accepted before its interval is run.
 */
public final class Plant {

    private final Feeder feeder;
    private final Circuit circuit;
    private final Stepper stepper;
    private final SimulatedMeters meters;
    private final Link link;
    private final FaultyMeters faults;
    private final Map<String, Integer> deviceNumbers = new HashMap<>();
    /** The devices', and then those of the commanded regulators and capacitors. */
    private final List<CommandBook> books = new ArrayList<>();

    private final List<Command> underWay = new ArrayList<>();

    public Plant(Feeder feeder, PlantSettings settings) {
        this(feeder, settings, Stepper.DEFAULT_WINDOW);
    }

    /** @param window over which limits are judged, where a recording is finer than the interval */
    public Plant(Feeder feeder, PlantSettings settings, Duration window) {
        this.feeder = feeder;
        var chance = new Chance(settings.seed());
        circuit = new Circuit(feeder, settings);
        stepper = new Stepper(circuit, window);
        meters = new SimulatedMeters(circuit.powerFlow().feeder(), settings.metering(), chance, circuit::sensorError);
        faults = new FaultyMeters(feeder, settings.metering(), chance);
        link = new Link(settings.messaging(), chance);
        Duration delay = settings.messaging().commandDelay();
        feeder.devices().forEach(device -> open(device.id(), new CommandBook(device, delay)));
        feeder.rules()
                .commanded()
                .units()
                .forEach(unit -> open(unit.name(), new CommandBook(told -> told, DeviceSettings.FREE, delay)));
    }

    private void open(String name, CommandBook book) {
        deviceNumbers.put(name.toLowerCase(Locale.ROOT), books.size());
        books.add(book);
    }

    /** Takes a command, in any order and any number of times. Returns false if there is no such device. */
    public synchronized boolean accept(Command command) {
        int device = numberOf(command);
        if (device >= 0 && !link.loses(command.device().toLowerCase(Locale.ROOT), command)) {
            underWay.add(command);
        }
        return device >= 0;
    }

    private int numberOf(Command command) {
        return deviceNumbers.getOrDefault(command.device().toLowerCase(Locale.ROOT), -1);
    }

    /** Runs the next interval.  */
    public synchronized PlantStep run(Recording.Interval interval) {
        Instant start = interval.start();
        Instant end = start.plus(feeder.rules().interval());
        deliverCommands(start);
        Instant middle = start.plus(feeder.rules().interval().dividedBy(2));
        IntervalResult result = stepper.run(
                        interval, this::obeyed, device -> books.get(device).at(middle), meters::add)
                .withSwitchgear(books.stream()
                        .skip(feeder.devices().size())
                        .map(book -> book.at(middle))
                        .toList());
        books.forEach(book -> book.forgetExpired(end));
        return new PlantStep(result, faults.spoil(link.carry(meters.read(start, circuit), end), end));
    }

    /** The same with devices that follow their ports. Their readings, which come by that way too, are left out. */
    public synchronized PlantStep run(Recording.Interval interval, DevicePorts ports) {
        Instant start = interval.start();
        Instant end = start.plus(feeder.rules().interval());
        underWay.clear();
        List<IntFunction<DeviceSettings>> steps = new ArrayList<>();
        IntervalResult result = stepper.run(
                interval,
                (from, until, conditions) -> {
                    steps.add(ports.settingsAt(from));
                    return circuit.response(steps.get(steps.size() - 1), conditions);
                },
                device -> new Order(steps.get(steps.size() / 2).apply(device), false),
                (conditions, settled, share) -> {
                    meters.add(conditions, settled, share);
                    ports.settled(settled);
                });
        List<Reading> others = meters.read(start, circuit).stream()
                .filter(reading -> !(reading instanceof Reading.Power)
                        || !deviceNumbers.containsKey(reading.device().toLowerCase(Locale.ROOT)))
                .toList();
        return new PlantStep(result, faults.spoil(link.carry(others, end), end));
    }

    /** During an outage only each device's latest command waits, as a broker retains it. */
    private void deliverCommands(Instant now) {
        if (link.isCut(now)) {
            Map<Integer, Command> retained = new TreeMap<>();
            underWay.forEach(command -> retained.put(numberOf(command), command));
            underWay.clear();
            underWay.addAll(retained.values());
        } else {
            underWay.forEach(command -> books.get(numberOf(command)).add(command));
            underWay.clear();
        }
    }

    /** Where orders change within a step, the devices inject the mean of what each gives. */
    private DeviceResponse obeyed(Instant from, Instant until, Conditions conditions) {
        // A step has one power flow, so a tap stands throughout where it is told to at the middle.
        Instant middle = from.plus(Duration.between(from, until).dividedBy(2));
        circuit.hold(unit -> Objects.requireNonNullElse(
                books.get(Objects.requireNonNull(deviceNumbers.get(unit.name())))
                        .at(middle)
                        .settings()
                        .position(),
                SwitchPosition.LOCAL));
        List<Instant> changes = books.stream()
                .flatMap(book -> book.changes(from, until))
                .distinct()
                .sorted()
                .toList();
        DeviceResponse mean = at(from, conditions);
        for (int k = 0; k < changes.size(); k++) {
            Instant end = k + 1 < changes.size() ? changes.get(k + 1) : until;
            double share = (double) Duration.between(changes.get(k), end).toNanos()
                    / (double) Duration.between(from, end).toNanos();
            DeviceResponse before = mean;
            DeviceResponse after = at(changes.get(k), conditions);
            mean = voltagesPu -> before.at(voltagesPu).toward(after.at(voltagesPu), share);
        }
        return mean;
    }

    private DeviceResponse at(Instant time, Conditions conditions) {
        return circuit.response(
                d -> circuit.disobeys(feeder.devices().get(d))
                        ? DeviceSettings.FREE
                        : books.get(d).at(time).settings(),
                conditions);
    }
}
