package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;

/** Matrices that several classes build, and the checks that keep a meaningless one out of the network. */
final class Matrices {
    /** Past this, the squares that a power flow forms overflow. */
    private static final double MAX_SQUARED = 1e120;

    private Matrices() {}

    /** The phase matrix of these sequence impedances. */
    static ComplexMatrix ofSequences(int phases, Complex zero, Complex positive, Complex negative) {
        Complex turn = Complex.polar(1, 2 * Math.PI / 3);
        Complex self = zero.plus(positive).plus(negative).times(1.0 / 3);
        if (positive.equals(negative)) {
            return ComplexMatrix.symmetric(phases, self, zero.minus(positive).times(1.0 / 3));
        }
        return ComplexMatrix.of(phases, (row, column) -> {
            if (row == column || phases != 3) {
                return row == column ? self : Complex.ZERO;
            }
            Complex a = (row + 1) % 3 == column ? turn : turn.conjugate();
            return zero.plus(positive.times(a))
                    .plus(negative.times(a.conjugate()))
                    .times(1.0 / 3);
        });
    }

    /** The same resistances, with the reactances multiplied by a ratio of frequencies. */
    static ComplexMatrix atFrequency(ComplexMatrix ohms, double ratio) {
        return ComplexMatrix.of(
                ohms.size(),
                (i, j) -> new Complex(ohms.get(i, j).re(), ohms.get(i, j).im() * ratio));
    }

    /** One admittance from each phase to the next: a closed delta, or with a conductor to spare an open one. */
    static ComplexMatrix delta(int phases, int conductors, Complex siemens) {
        return ComplexMatrix.of(conductors, (row, column) -> {
            int sum = 0;
            for (int from = 0; from < phases; from++) {
                int to = (from + 1) % conductors;
                sum += incidence(row, from, to) * incidence(column, from, to);
            }
            return siemens.times(sum);
        });
    }

    private static int incidence(int conductor, int from, int to) {
        return conductor == from ? 1 : conductor == to ? -1 : 0;
    }

    static ComplexMatrix requireFinite(ComplexMatrix matrix) {
        for (int row = 0; row < matrix.size(); row++) {
            for (int column = 0; column < matrix.size(); column++) {
                if (!(matrix.get(row, column).absSquared() < MAX_SQUARED)) {
                    throw new ScriptFault("its values give no finite impedance");
                }
            }
        }
        return matrix;
    }

    static void requireInvertible(ComplexMatrix ohms) {
        requireFinite(requireFinite(ohms).inverse());
    }
}
