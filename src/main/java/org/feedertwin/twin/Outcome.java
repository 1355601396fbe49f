package org.feedertwin.twin;

import java.util.List;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/**
 * One decision and what lay behind it.
 *
 * @param commands those to send: one for each device, or none in shadow mode
 * @param review the interval whose readings led to it; null where none did
 */
public record Outcome(
        Decision decision,
        List<Command> commands,
        Outlook outlook,
        @Nullable Review review) {
    public Outcome {
        commands = List.copyOf(commands);
    }
}
