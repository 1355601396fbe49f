package org.feedertwin.twin;

import java.util.List;
import java.util.function.UnaryOperator;
import org.feedertwin.twin.message.Decision;

/**
 * The result of one event. A host stores the state before it publishes the outcomes.
 *
 * @param outcomes the decisions made, oldest first; usually none or one
 */
public record Step(TwinState state, Receipt receipt, List<Outcome> outcomes) {
    public Step {
        outcomes = List.copyOf(outcomes);
    }

    /** With what only a host knows written into each decision, the state's copy included, which is what a resend publishes. */
    public Step amended(UnaryOperator<Decision> amendment) {
        List<Outcome> changed = outcomes.stream()
                .map(outcome -> new Outcome(
                        amendment.apply(outcome.decision()), outcome.commands(), outcome.outlook(), outcome.review()))
                .toList();
        return changed.isEmpty()
                ? this
                : new Step(state.withDecision(changed.get(changed.size() - 1).decision()), receipt, changed);
    }
}
