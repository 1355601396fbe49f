package org.feedertwin.service.host;

import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.Host;
import org.feedertwin.twin.message.OperatorAct;
import org.jspecify.annotations.Nullable;

/** An operator's act on its way from an HTTP thread to the feeder's worker, and its answer on the way back. */
public final class ActRequest {
    private final OperatorAct act;
    private final String by;
    private final @Nullable String reason;
    private final AtomicBoolean claimed = new AtomicBoolean();
    private final CompletableFuture<RecordedAct> answer = new CompletableFuture<>();

    public ActRequest(OperatorAct act, String by, @Nullable String reason) {
        this.act = act;
        this.by = by;
        this.reason = reason;
    }

    OperatorAct act() {
        return act;
    }

    RecordedAct recorded(Instant at, long sequence) {
        return new RecordedAct(at, by, sequence, act, reason);
    }

    public CompletableFuture<RecordedAct> answer() {
        return answer;
    }

    /** True for the first caller alone: the worker that is about to store the act, or whoever gives it up. */
    boolean claim() {
        return claimed.compareAndSet(false, true);
    }

    /** Gives it up if it can still be stopped. */
    public void withdraw(String cause) {
        if (claim()) {
            answer.completeExceptionally(new Host.UnavailableException(cause + "; the act was not done"));
        }
    }

    /** Answers that it cannot be confirmed, and says truly whether it may still take effect. */
    public void abandon(String cause) {
        withdraw(cause);
        answer.completeExceptionally(
                new Host.UnavailableException(cause + "; look at the feeder's acts to see whether it was done"));
    }
}
