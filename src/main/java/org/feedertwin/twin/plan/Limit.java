package org.feedertwin.twin.plan;

import org.feedertwin.flow.Gauge;
import org.feedertwin.flow.RatingPoint;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;

/** One side of one voltage's band, or one rating. Its excess is in per unit of voltage, and positive beyond it. */
record Limit(Violation.Kind kind, Gauge gauge) {
    private static final int KINDS = Violation.Kind.values().length;

    /** How the excess grows with the gauge's size. */
    double slope() {
        return switch (kind) {
            case OVERVOLTAGE -> 1;
            case UNDERVOLTAGE -> -1;
            case OVERLOAD -> Violation.PU_PER_LOADING;
        };
    }

    /** Limits of one kind in one zone move together. */
    int zone() {
        return gauge instanceof VoltagePoint point ? point.zone() : ((RatingPoint) gauge).zone();
    }

    /** Limits of one kind on one conductor, whose allowances are alike. */
    int family() {
        return family(kind, gauge);
    }

    static int family(Violation.Kind kind, Gauge gauge) {
        int conductor = gauge instanceof VoltagePoint point
                ? point.from()
                : ((RatingPoint) gauge).node().number();
        return conductor * KINDS + familyOffset(kind);
    }

    private static int familyOffset(Violation.Kind kind) {
        return switch (kind) {
            case OVERVOLTAGE -> 0;
            case UNDERVOLTAGE -> 1;
            case OVERLOAD -> 2;
        };
    }

    /** Such as "overvoltage at 899.b". */
    String describe() {
        return kind.describe(gauge instanceof VoltagePoint point ? point.name() : ((RatingPoint) gauge).name());
    }
}
