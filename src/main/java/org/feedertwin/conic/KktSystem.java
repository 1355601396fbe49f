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
 * Iterative refinement against the unshifted matrix removes the error that δ brings.
 */
final class KktSystem {
    private static final double FIRST_SHIFT = 1e-8;
    private static final double LARGEST_SHIFT = 1e-3;
    private static final int REFINEMENTS = 8;
    /** Refinement goes on only while each round divides the error by this. */
    private static final double LEAST_GAIN = 3;

    private final ConeProgram program;
    private final KktPattern pattern;
    private final Ldl factors;
    private final int n;
    private final double[] unrotated;
    private final double[] entries;
    private final double[] diagonal;
    private final double[] right;
    private final double[] residual;
    private double[] solution;
    private double[] trial;

    KktSystem(ConeProgram program, KktPattern pattern) {
        this.program = program;
        this.pattern = pattern;
        factors = new Ldl(pattern.factors);
        n = program.variables();
        int size = n + program.rows();
        diagonal = new double[size];
        right = new double[size];
        residual = new double[size];
        solution = new double[size];
        trial = new double[size];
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
        for (double shift = FIRST_SHIFT; shift <= LARGEST_SHIFT; shift *= 10) {
            if (factors.factor(entries, diagonal, shift)) {
                return true;
            }
        }
        return false;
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

    /** Replaces the right-hand side (u, v) by the solution (x, z), refined until no equation is off by more than the error. */
    void solve(double[] u, double[] v, double allowedError) {
        System.arraycopy(u, 0, right, 0, n);
        System.arraycopy(v, 0, right, n, v.length);
        factors.solve(right, solution);
        double error = errorOf(solution);
        for (int round = 0; round < REFINEMENTS && error > allowedError; round++) {
            factors.solve(residual, trial);
            Vectors.add(trial, 1, solution);
            double before = error;
            error = errorOf(trial);
            if (error < before) {
                double[] worse = solution;
                solution = trial;
                trial = worse;
            }
            if (!(error * LEAST_GAIN < before)) {
                break;
            }
        }
        System.arraycopy(solution, 0, u, 0, n);
        System.arraycopy(solution, n, v, 0, v.length);
    }

    /** Fills the residual of the unshifted system, and returns its largest magnitude. */
    private double errorOf(double[] y) {
        int[] starts = pattern.starts;
        int[] columns = pattern.columns;
        for (int i = 0; i < y.length; i++) {
            double own = y[i];
            double sum = right[i] - diagonal[i] * own;
            for (int k = starts[i]; k < starts[i + 1]; k++) {
                sum -= entries[k] * y[columns[k]];
                residual[columns[k]] -= entries[k] * own;
            }
            residual[i] = sum;
        }
        return Vectors.largest(residual);
    }
}
