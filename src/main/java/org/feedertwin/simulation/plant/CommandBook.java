package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.feedertwin.network.Device;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** The commands that one device holds. It obeys the unexpired one with the highest sequence; with none, its last fallback. */
final class CommandBook {

    /** An order, and the share of an interval for which it is in force. */
    record Spell(Order order, double share) {}

    private final List<Command> commands = new ArrayList<>();
    private @Nullable Command newest;
    private Order fallback;

    CommandBook(Device device) {
        fallback = device.fallbackKw() == null ? Order.FREE : new Order(device.fallbackKw(), 0, true);
    }

    void add(Command command) {
        if (commands.contains(command)) {
            return;
        }
        commands.add(command);
        // A straggler's fallback is not the last. One that is later in time is, even from a controller that lost count.
        if (newest == null
                || command.sequence() > newest.sequence()
                || command.validFrom().isAfter(newest.validFrom())) {
            newest = command;
            fallback =
                    new Order(command.fallback().pLimitKw(), command.fallback().qKvar(), true);
        }
    }

    Order at(Instant time) {
        return commands.stream()
                .filter(command -> !time.isBefore(command.validFrom()) && time.isBefore(command.validUntil()))
                .max(Comparator.comparingLong(Command::sequence))
                .map(command -> new Order(command.pLimitKw(), command.qKvar(), false))
                .orElse(fallback);
    }

    List<Spell> during(Instant start, Instant end) {
        NavigableSet<Instant> changes = new TreeSet<>(List.of(end));
        commands.stream()
                .flatMap(command -> Stream.of(command.validFrom(), command.validUntil()))
                .filter(time -> time.isAfter(start) && time.isBefore(end))
                .forEach(changes::add);
        List<Spell> spells = new ArrayList<>();
        double wholeMs = (double) Duration.between(start, end).toMillis();
        Instant from = start;
        for (Instant until : changes) {
            Order order = at(from);
            if (until.equals(end) || !at(until).equals(order)) {
                spells.add(new Spell(order, Duration.between(from, until).toMillis() / wholeMs));
                from = until;
            }
        }
        return spells;
    }

    void forgetExpired(Instant time) {
        commands.removeIf(command -> !command.validUntil().isAfter(time));
    }
}
