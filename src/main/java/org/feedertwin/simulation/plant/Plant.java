package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.twin.message.Command;

/**
 * A simulated feeder that takes commands and gives readings. {@code replay}, {@code simulate} and {@code demo} all drive
 * this class. It has no clock: a command counts from its {@code validFrom} if it is accepted before its interval is run.
 */
public final class Plant {

    private final Feeder feeder;
    private final Circuit circuit;
    private final Meters meters;
    private final Link link;
    private final Map<String, Integer> deviceNumbers = new HashMap<>();
    private final List<CommandBook> books;
    private final List<Command> underWay = new ArrayList<>();

    public Plant(Feeder feeder, PlantSettings settings) {
        this.feeder = feeder;
        var chance = new Chance(settings.seed());
        circuit = new Circuit(feeder, settings);
        meters = new Meters(feeder, settings.metering(), chance);
        link = new Link(settings.messaging(), chance);
        books = feeder.devices().stream().map(CommandBook::new).toList();
        feeder.devices()
                .forEach(device -> deviceNumbers.put(device.id().toLowerCase(Locale.ROOT), deviceNumbers.size()));
    }

    /** Takes a command, in any order and any number of times. Returns false if there is no such device. */
    public synchronized boolean accept(Command command) {
        int device = numberOf(command);
        if (device >= 0 && !link.loses(feeder.devices().get(device).id(), command)) {
            underWay.add(command);
        }
        return device >= 0;
    }

    private int numberOf(Command command) {
        return deviceNumbers.getOrDefault(command.device().toLowerCase(Locale.ROOT), -1);
    }

    /** Runs the next interval. A device whose order changes within it injects the mean of what each order gives. */
    public synchronized PlantStep run(Recording.Interval interval) {
        Instant start = interval.start();
        Instant end = start.plus(feeder.rules().interval());
        deliverCommands(start);
        Conditions conditions = circuit.trueConditions(interval);
        List<List<CommandBook.Spell>> spells =
                books.stream().map(book -> book.during(start, end)).toList();
        Circuit.Settled settled = circuit.settle(
                start,
                conditions,
                (device, voltagePu) -> meanInjection(
                        feeder.devices().get(device), spells.get(device), conditions.availableKw(device), voltagePu));
        Instant middle = start.plus(feeder.rules().interval().dividedBy(2));
        IntervalResult result = circuit.result(
                start, conditions, settled, device -> books.get(device).at(middle));
        books.forEach(book -> book.forgetExpired(end));
        return new PlantStep(result, link.carry(meters.read(start, conditions, settled, circuit.positions()), end));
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

    private Injection meanInjection(
            Device device, List<CommandBook.Spell> spells, double availableKw, double voltagePu) {
        if (circuit.disobeys(device)) {
            return Order.FREE.obeyedBy(device, availableKw, voltagePu);
        }
        double pKw = 0;
        double qKvar = 0;
        for (CommandBook.Spell spell : spells) {
            Injection injection = spell.order().obeyedBy(device, availableKw, voltagePu);
            pKw += spell.share() * injection.pKw();
            qKvar += spell.share() * injection.qKvar();
        }
        return new Injection(pKw, qKvar);
    }
}
