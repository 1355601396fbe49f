package org.feedertwin.flow.control;

import java.util.function.Consumer;
import org.feedertwin.flow.FlowResult;

/** One control while it runs, with what it remembers from round to round. */
interface Relay {
    record Action(double delaySeconds, Runnable effect) {}

    /** Looks at a power flow, and asks for what it wants done. */
    void sample(Equipment equipment, FlowResult flow, Consumer<Action> requests);

    /** The one thing that it remembers. */
    boolean memory();
}
