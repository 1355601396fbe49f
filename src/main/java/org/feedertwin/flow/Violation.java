package org.feedertwin.flow;

import java.util.Locale;

/**
 * A limit that is passed.
 *
 * @param value per unit for a voltage, and a share of the rating for a current; so is {@code limit}
 */
public record Violation(Kind kind, String where, double value, double limit) {
    public enum Kind {
        OVERVOLTAGE,
        UNDERVOLTAGE,
        OVERLOAD;

        /** Such as "overvoltage at 899.b" or "overload of line.l1 at 899.b". */
        public String describe(String where) {
            return name().toLowerCase(Locale.ROOT) + (this == OVERLOAD ? " of " : " at ") + where;
        }
    }

    /** A share of a rating counts as a tenth as much as the same number in per unit of voltage. */
    public static final double PU_PER_LOADING = 0.1;

    /** By how much, on one scale for both kinds of limit. */
    public double excessPu() {
        return Math.abs(value - limit) * (kind == Kind.OVERLOAD ? PU_PER_LOADING : 1);
    }

    public String describe() {
        return kind.describe(where);
    }
}
