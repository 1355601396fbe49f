package org.feedertwin.service.edge;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.HeldCommands;
import org.jboss.logging.Logger;

/** One device's commands, which outlast the agent. */
final class CommandFile {
    private static final Logger LOG = Logger.getLogger(CommandFile.class);

    private final Path file;
    private volatile HeldCommands held = HeldCommands.NONE;

    CommandFile(Path data, String feeder, String device) {
        file = DurableFiles.folder(data.resolve("commands")).resolve(DurableFiles.nameOf(feeder + "/" + device));
        try {
            held = Files.exists(file) ? StateJson.read(Files.readAllBytes(file), HeldCommands.class) : held;
        } catch (IOException | MessageException e) {
            LOG.errorf("%s waits for a new command, as %s cannot be read: %s", device, file, e.getMessage());
        }
    }

    HeldCommands held() {
        return held;
    }

    /** A disk that refuses must not keep the command from its device. */
    synchronized void add(Command command, Instant time) {
        HeldCommands more = held.unexpiredAt(time).plus(command);
        try {
            if (!more.equals(held)) {
                DurableFiles.write(file, StateJson.write(more));
            }
        } catch (IOException e) {
            LOG.errorf("The command of %s will not outlast a restart: %s", command.device(), e);
        }
        held = more;
    }
}
