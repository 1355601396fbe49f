package org.feedertwin.service.host;

import java.util.concurrent.CompletableFuture;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;

/** Applies the events that need a decision, away from the thread that asks. */
@FunctionalInterface
public interface Solves {
    /** Cancelling the result spares a solve that has not begun. It fails for an act that is refused, or if not even the fallbacks can be had. */
    CompletableFuture<Step> add(String feeder, Twin twin, TwinState state, Event event);
}
