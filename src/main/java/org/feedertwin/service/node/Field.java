package org.feedertwin.service.node;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Health;
import org.feedertwin.service.host.FieldLink;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.twin.message.Command;

/** A node's way to the meters and devices of all its feeders. */
public interface Field extends AutoCloseable {
    /** One feeder's end of it. */
    interface Receiver {
        /** Completes once the message may be acknowledged. */
        CompletableFuture<Void> take(JournalEntry entry);

        /** The field may have lost the commands in force. */
        void connected();

        FeederView view();
    }

    /** @param changed is called whenever {@link #readiness} may have */
    void start(Runnable changed);

    /** Gives each feeder its link. None hears anything before {@link #listen}. */
    Map<String, FieldLink> open(List<String> feeders);

    void listen(Map<String, ? extends Receiver> receivers);

    /** The feeder is no longer served. */
    void drop(String feeder);

    /** Takes back what the field still holds for a feeder that has been deleted. */
    void withdraw(String feeder, List<Command> lastSent);

    /** Called every second or so. */
    void tidy();

    Health readiness();

    @Override
    void close();
}
