package org.feedertwin.study.grid;

import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.jspecify.annotations.Nullable;

/**
 * A branch of a {@link Grid}: an ideal transformer at the from-bus, followed by a pi section.
 *
 * @param charging the whole susceptance; half stands at each end of the pi section
 * @param ratio null for a line
 * @param ratingPu apparent power, or current at 1 pu; infinite where none is stated
 * @param angleLimits on the from-bus's angle less the to-bus's
 */
public record GridBranch(
        String name,
        int from,
        int to,
        Complex impedance,
        double charging,
        @Nullable Ratio ratio,
        double ratingPu,
        Range angleLimits,
        boolean closed) {

    /** The from-bus's voltage over the pi section's. A positive shift delays the to-bus. */
    public record Ratio(double tap, double shiftRad) {}

    public double tap() {
        return ratio == null ? 1 : ratio.tap;
    }

    public double shiftRad() {
        return ratio == null ? 0 : ratio.shiftRad;
    }

    /** The tap and the shift together. */
    public Complex turns() {
        return Complex.polar(tap(), shiftRad());
    }

    /** The bus at the from-end (0) or the to-end (1). */
    public int end(int end) {
        return end == 0 ? from : to;
    }

    public boolean isRated() {
        return Double.isFinite(ratingPu);
    }

    public GridBranch withTap(double tap) {
        return new GridBranch(
                name, from, to, impedance, charging, new Ratio(tap, shiftRad()), ratingPu, angleLimits, closed);
    }

    public GridBranch withLimits(double newRatingPu, Range newAngleLimits) {
        return new GridBranch(name, from, to, impedance, charging, ratio, newRatingPu, newAngleLimits, closed);
    }

    GridBranch between(int newFrom, int newTo) {
        return new GridBranch(name, newFrom, newTo, impedance, charging, ratio, ratingPu, angleLimits, closed);
    }

    /** The currents into the from-end and the to-end from their two voltages, at a given tap. */
    public ComplexMatrix admittance(double tap) {
        Complex series = impedance.inverse();
        Complex self = series.plus(new Complex(0, charging / 2));
        Complex turns = Complex.polar(tap, shiftRad());
        Complex[] entries = {
            self.times(1 / (tap * tap)),
            series.over(turns.conjugate()).times(-1),
            series.over(turns).times(-1),
            self
        };
        return ComplexMatrix.of(2, (row, column) -> entries[2 * row + column]);
    }
}
