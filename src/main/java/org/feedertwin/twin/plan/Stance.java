package org.feedertwin.twin.plan;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far one device is the planner's to command.
 *
 * @param heldKw the limit that it will keep to whatever is planned; null if the planner chooses
 * @param heldKvar likewise its reactive power
 * @param doubts what it may well do instead; none if there is no reason to doubt it
 * @param fallbackKw its limit if its command is lost
 */
public record Stance(@Nullable Double heldKw, @Nullable Double heldKvar, List<Doubt> doubts, double fallbackKw) {

    /** @param limitKw null for the limit that is planned */
    public record Doubt(@Nullable Double limitKw, double kvar) {}

    public Stance {
        doubts = List.copyOf(doubts);
    }

    public static Stance free(double fallbackKw) {
        return new Stance(null, null, List.of(), fallbackKw);
    }
}
