package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** The commands that one device holds. It obeys the unexpired one with the highest sequence; with none, its last fallback. */
final class CommandBook {

    private final Device device;
    private final Duration delay;
    private final List<Command> commands = new ArrayList<>();
    private @Nullable Command newest;
    private Order fallback;

    /** @param delay how long after its start a command takes effect */
    CommandBook(Device device, Duration delay) {
        this.device = device;
        this.delay = delay;
        fallback = new Order(DeviceSettings.FREE.withLimit(device.fallbackKw()), device.fallbackKw() != null);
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
            fallback = new Order(device.accepted(command.fallback().settings()), true);
        }
    }

    Order at(Instant time) {
        return commands.stream()
                .filter(command ->
                        !time.isBefore(command.validFrom().plus(delay)) && time.isBefore(command.validUntil()))
                .max(Comparator.comparingLong(Command::sequence))
                .map(command -> new Order(device.accepted(command.settings()), false))
                .orElse(fallback);
    }

    /** The times at which its order changes, between these two. */
    Stream<Instant> changes(Instant start, Instant end) {
        return commands.stream()
                .flatMap(command -> Stream.of(command.validFrom().plus(delay), command.validUntil()))
                .filter(time -> time.isAfter(start) && time.isBefore(end) && !at(time).equals(at(time.minusNanos(1))));
    }

    void forgetExpired(Instant time) {
        commands.removeIf(command -> !command.validUntil().isAfter(time));
    }
}
