package org.feedertwin.service.kafka;

import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.Host;
import org.feedertwin.twin.message.OperatorAct;

/** An operator's act on its way from an HTTP thread to the feeder's stream thread, and its answer on the way back. */
final class ActRequest {
    private final String id = UUID.randomUUID().toString();
    private final OperatorAct act;
    private final String by;
    private final AtomicBoolean claimed = new AtomicBoolean();
    private final CompletableFuture<RecordedAct> answer = new CompletableFuture<>();

    ActRequest(OperatorAct act, String by) {
        this.act = act;
        this.by = by;
    }

    String id() {
        return id;
    }

    OperatorAct act() {
        return act;
    }

    String by() {
        return by;
    }

    CompletableFuture<RecordedAct> answer() {
        return answer;
    }

    /** True for the first caller alone: the stream thread that begins the act, or whoever gives it up. */
    boolean claim() {
        return claimed.compareAndSet(false, true);
    }

    /** Answers that it cannot be confirmed, and says truly whether it may still take effect. */
    void abandon(String cause) {
        answer.completeExceptionally(new Host.UnavailableException(cause
                + (claim() ? "; the act was not done" : "; look at the feeder's acts to see whether it was done")));
    }
}
