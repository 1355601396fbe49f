package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.HeldCommands;

/** What one simulated device, regulator or capacitor has been told. */
final class CommandBook {
    private final UnaryOperator<DeviceSettings> accepted;
    private final DeviceSettings uncommanded;
    private final Duration delay;
    private HeldCommands held = HeldCommands.NONE;

    /** @param delay how long after its start a command takes effect */
    CommandBook(Device device, Duration delay) {
        this(device::accepted, device.uncommanded(), delay);
    }

    CommandBook(UnaryOperator<DeviceSettings> accepted, DeviceSettings uncommanded, Duration delay) {
        this.accepted = accepted;
        this.uncommanded = uncommanded;
        this.delay = delay;
    }

    void add(Command command) {
        held = held.plus(command);
    }

    Order at(Instant time) {
        return held.inForce(time, delay)
                .map(command -> new Order(accepted.apply(command.settings()), false))
                .orElseGet(this::fallback);
    }

    private Order fallback() {
        Command newest = held.newest();
        return newest == null
                ? new Order(uncommanded, !uncommanded.equals(DeviceSettings.FREE))
                : new Order(accepted.apply(newest.fallback().settings()), true);
    }

    /** The times at which its order changes, between these two. */
    Stream<Instant> changes(Instant start, Instant end) {
        return held.commands().stream()
                .flatMap(command -> Stream.of(command.validFrom().plus(delay), command.validUntil()))
                .filter(time -> time.isAfter(start) && time.isBefore(end) && !at(time).equals(at(time.minusNanos(1))));
    }

    void forgetExpired(Instant time) {
        held = held.unexpiredAt(time);
    }
}
