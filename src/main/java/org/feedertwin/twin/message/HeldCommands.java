package org.feedertwin.twin.message;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The commands that one device holds. It obeys the unexpired one with the highest sequence; with none, its last fallback.
 *
 * @param newest the one whose fallback counts; null before the first
 */
public record HeldCommands(List<Command> commands, @Nullable Command newest) {
    public static final HeldCommands NONE = new HeldCommands(List.of(), null);

    public HeldCommands {
        commands = List.copyOf(commands);
    }

    public HeldCommands plus(Command command) {
        // A straggler's fallback is not the last. One that is later in time is, even from a controller that lost count.
        boolean last = newest == null
                || command.sequence() > newest.sequence()
                || command.validFrom().isAfter(newest.validFrom());
        return commands.contains(command)
                ? this
                : new HeldCommands(
                        Stream.concat(commands.stream(), Stream.of(command)).toList(), last ? command : newest);
    }

    /** @param delay how long after its start a command takes effect */
    public Optional<Command> inForce(Instant time, Duration delay) {
        return commands.stream()
                .filter(command ->
                        !time.isBefore(command.validFrom().plus(delay)) && time.isBefore(command.validUntil()))
                .max(Comparator.comparingLong(Command::sequence));
    }

    public HeldCommands unexpiredAt(Instant time) {
        return new HeldCommands(
                commands.stream()
                        .filter(command -> command.validUntil().isAfter(time))
                        .toList(),
                newest);
    }
}
