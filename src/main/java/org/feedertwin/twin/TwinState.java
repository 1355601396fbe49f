package org.feedertwin.twin;

import java.util.List;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.intake.Inbox;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct.OverrideDevice;
import org.jspecify.annotations.Nullable;

/**
 * All that a twin remembers. It is a bounded tree of plain records, lists, strings, finite numbers, enums and instants,
 * and refers to meters by name, so it outlives a change of the feeder's file. Only {@code inbox} changes between
 * decisions, so a host may store it apart from the rest.
 *
 * @param sequence that of the latest decision; zero before the first
 * @param commands the latest that were sent, which a host republishes after a loss
 * @param inbox readings that wait for a decision; of no meaning to a host
 * @param memory what past intervals have taught; of no meaning to a host
 */
public record TwinState(
        long sequence,
        Mode mode,
        List<OverrideDevice> overrides,
        @Nullable Decision decision,
        List<Command> commands,
        Inbox inbox,
        Memory memory) {
    public static final TwinState INITIAL = after(0);

    public TwinState {
        overrides = List.copyOf(overrides);
        commands = List.copyOf(commands);
    }

    /** A state with no history whose decisions follow {@code sequence}: for a host whose stored state is unreadable. */
    public static TwinState after(long sequence) {
        return after(sequence, Mode.ACTIVE);
    }

    public static TwinState after(long sequence, Mode mode) {
        return new TwinState(sequence, mode, List.of(), null, List.of(), Inbox.EMPTY, Memory.EMPTY);
    }

    TwinState withDecision(Decision changed) {
        return new TwinState(sequence, mode, overrides, changed, commands, inbox, memory);
    }

    TwinState withMemory(Memory changed) {
        return new TwinState(sequence, mode, overrides, decision, commands, inbox, changed);
    }

    public TwinState withInbox(Inbox changed) {
        return new TwinState(sequence, mode, overrides, decision, commands, changed, memory);
    }
}
