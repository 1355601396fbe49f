package org.feedertwin.conic;

import org.feedertwin.conic.ldl.Ldl;

/**
 * The linear system of a Newton step, in the diagonal frame of {@link Cones}:
 *
 * <pre>
 * [ P    (QA)ᵀ     ] [x]   [u]
 * [ QA   −diag(w)² ] [z] = [v]
 * </pre>
 *
 * <p>A small shift δ of the diagonal makes it quasi-definite, so that it factorises in any order without pivoting.
 * {@link NewtonSystem} removes the error that δ brings. Stability depends only on the product of the variables' shift
 * and the rows', so they are δ·β and δ/β, with the balance β following the errors. Without that, a high penalty scales P
 * down to the size of δ, and a large program stalls.
 */
final class KktSystem {
    /** Its square must stand well above the rounding of a double. */
    private static final double FIRST_SHIFT = 1e-7;

    private static final double LEAST_SHIFT = 1e-10;
    private static final double LARGEST_SHIFT = 1e-3;
    private static final double WIDEST_BALANCE = 1e4;
    private static final double FASTEST_CHANGE = 10;

    private final ConeProgram program;
    private final KktPattern pattern;
    private final Ldl factors;
    private final int n;
    private final double[] unrotated;
    private final double[] entries;
    private final double[] diagonal;
    private double shift = FIRST_SHIFT;
    private double leastShift = LEAST_SHIFT;
    private double balance = 1;

    KktSystem(ConeProgram program, KktPattern pattern) {
        this.program = program;
        this.pattern = pattern;
        factors = new Ldl(pattern.factors);
        n = program.variables();
        diagonal = new double[n + program.rows()];
        unrotated = new double[pattern.columns.length];
        int next = 0;
        for (int i = 0; i < n; i++) {
            for (int k = program.p.starts[i]; k < program.p.starts[i + 1]; k++) {
                if (program.p.columns[k] == i) {
                    diagonal[i] = program.p.values[k];
                } else {
                    unrotated[next++] = program.p.values[k];
                }
            }
        }
        for (int k = 0; k < pattern.placeOfA.length; k++) {
            unrotated[pattern.placeOfA[k]] = program.a.values[k];
        }
        entries = unrotated.clone();
    }

    /** Factorises for the cones' present scaling, or returns false if no shift makes that possible. */
    boolean factor(Cones cones) {
        for (int i = 0; i < cones.weights.length; i++) {
            diagonal[n + i] = -cones.weights[i] * cones.weights[i];
        }
        for (int k = 0; k + 1 < program.coneStarts.length; k++) {
            rotate(cones.mirror, program.coneStarts[k], program.coneStarts[k + 1]);
        }
        do {
            if (factors.factor(entries, diagonal, shift * balance, shift / balance)) {
                return true;
            }
        } while (raiseShift());
        return false;
    }

    /** Makes later factorisations more stable and less exact, or returns false if the shift can grow no more. */
    boolean raiseShift() {
        if (10 * shift > LARGEST_SHIFT) {
            return false;
        }
        shift *= 10;
        leastShift = shift;
        return true;
    }

    /** Makes later factorisations more exact, but never goes back to a shift that proved too small. */
    void lowerShift() {
        shift = Math.max(leastShift, shift / 10);
    }

    /** Moves the next factorisation's shift away from whichever part of a solution's residual is larger. */
    void rebalance(double[] residual) {
        double change = Math.sqrt(Vectors.largest(residual, n, residual.length) / Vectors.largest(residual, 0, n));
        if (change > 0 && Double.isFinite(change)) {
            balance = clamp(balance * clamp(change, FASTEST_CHANGE), WIDEST_BALANCE);
        }
    }

    private static double clamp(double ratio, double limit) {
        return Math.max(1 / limit, Math.min(limit, ratio));
    }

    /** Multiplies the rows of one cone by its Q. */
    private void rotate(double[] mirror, int from, int to) {
        int first = pattern.starts[n + from];
        int width = pattern.starts[n + from + 1] - first;
        for (int top = first; top < first + width; top++) {
            double along = 0;
            for (int i = 1; i < to - from; i++) {
                along += mirror[from + i] * unrotated[top + i * width];
            }
            for (int i = 1; i < to - from; i++) {
                entries[top + i * width] = unrotated[top + i * width] - along * mirror[from + i];
            }
            entries[top] = unrotated[top];
            SecondOrderCone.mix(entries, top, top + width);
        }
    }

    /** Solves the shifted system. Both vectors have the variables' places and then the rows'. */
    void solve(double[] right, double[] solution) {
        factors.solve(right, solution);
    }

    /** Subtracts the product of the unshifted matrix and y. */
    void subtractProduct(double[] y, double[] from) {
        int[] starts = pattern.starts;
        int[] columns = pattern.columns;
        for (int i = 0; i < y.length; i++) {
            double own = y[i];
            double sum = diagonal[i] * own;
            for (int k = starts[i]; k < starts[i + 1]; k++) {
                sum += entries[k] * y[columns[k]];
                from[columns[k]] -= entries[k] * own;
            }
            from[i] -= sum;
        }
    }
}
