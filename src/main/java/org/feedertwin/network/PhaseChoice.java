package org.feedertwin.network;

import java.util.Arrays;

/**
 * Which of several phases a control listens to.
 *
 * @param phase counted from 0; used by {@link Rule#ONE} alone
 */
public record PhaseChoice(Rule rule, int phase) {
    public enum Rule {
        ONE,
        HIGHEST,
        LOWEST,
        MEAN
    }

    public static PhaseChoice one(int phase) {
        return new PhaseChoice(Rule.ONE, phase);
    }

    /** The phase that the rule picks from these magnitudes; a mean picks the first. */
    public int among(double[] magnitudes) {
        int chosen = rule == Rule.ONE ? phase : 0;
        for (int k = 1; k < magnitudes.length; k++) {
            if ((rule == Rule.HIGHEST && magnitudes[k] > magnitudes[chosen])
                    || (rule == Rule.LOWEST && magnitudes[k] < magnitudes[chosen])) {
                chosen = k;
            }
        }
        return chosen;
    }

    /** The magnitude that the control sees. */
    public double of(double[] magnitudes) {
        return rule == Rule.MEAN ? Arrays.stream(magnitudes).average().orElse(0) : magnitudes[among(magnitudes)];
    }
}
