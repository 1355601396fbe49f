package org.feedertwin.twin;

import java.util.List;

/**
 * The result of one event. A host stores the state before it publishes the outcomes.
 *
 * @param outcomes the decisions made, oldest first; usually none or one
 */
public record Step(TwinState state, Receipt receipt, List<Outcome> outcomes) {
    public Step {
        outcomes = List.copyOf(outcomes);
    }
}
