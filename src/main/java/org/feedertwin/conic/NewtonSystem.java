package org.feedertwin.conic;

import java.util.Arrays;

/**
 * The Newton equations of the whole embedding: {@link KktSystem}, bordered by the column of τ and the row of the gap.
 *
 * <pre>
 * K·y − t·dτ = r        y = (dx, dz), t = (−c, b)
 * g·dτ − hᵀy = ρ        g = (κ + xᵀPx/τ)/τ, h = (c + 2Px/τ, b)
 * </pre>
 *
 * <p>With K·u = t solved once, each right-hand side costs one more solve with K. Iterative refinement is applied to the
 * bordered system, so it corrects u's error along with the rest. Rows are in the diagonal frame of {@link Cones}.
 */
final class NewtonSystem {
    private static final int REFINEMENTS = 10;
    /** Refinement goes on only while each round divides the error by this. */
    private static final double LEAST_GAIN = 2;

    private final ConeProgram program;
    private final KktSystem kkt;
    private final int n;
    private final double[] t;
    private final double[] h;
    private final double[] u;
    private final double[] rows;
    private final double[] residual;
    private final double[] correction;
    private double g;
    /** g − hᵀu. */
    private double pivot;

    private double leastError;

    NewtonSystem(ConeProgram program, KktSystem kkt) {
        this.program = program;
        this.kkt = kkt;
        n = program.variables();
        rows = new double[program.rows()];
        t = new double[n + rows.length];
        h = new double[t.length];
        u = new double[t.length];
        residual = new double[t.length];
        correction = new double[t.length];
        Arrays.setAll(t, j -> j < n ? -program.c[j] : 0);
    }

    /** Factorises at an iterate whose residuals and scaling are up to date, or returns false if that fails. */
    boolean factor(Iterate point, Cones cones) {
        if (!kkt.factor(cones)) {
            return false;
        }
        System.arraycopy(program.b, 0, rows, 0, rows.length);
        cones.toDiagonal(rows);
        System.arraycopy(rows, 0, t, n, rows.length);
        System.arraycopy(rows, 0, h, n, rows.length);
        for (int j = 0; j < n; j++) {
            h[j] = program.c[j] + 2 * point.px[j] / point.tau;
        }
        g = (point.kappa + point.xPx / point.tau) / point.tau;
        kkt.solve(t, u);
        pivot = g - Vectors.dot(h, u);
        return true;
    }

    /** Fills y and returns dτ, without refinement. */
    double solve(double[] r, double rho, double[] y) {
        kkt.solve(r, y);
        double dTau = (rho + Vectors.dot(h, y)) / pivot;
        Vectors.add(y, dTau, u);
        return dTau;
    }

    /** Improves y and returns the new dτ, until no equation is off by more than the allowed error, or that stops helping. */
    double refine(double[] r, double rho, double[] y, double firstDTau, double allowedError) {
        double dTau = firstDTau;
        double error = errorOf(r, y, dTau);
        leastError = error;
        if (error > allowedError) {
            kkt.rebalance(residual);
        }
        for (int round = 0; round < REFINEMENTS && error > allowedError; round++) {
            double more = solve(residual, rho - g * dTau + Vectors.dot(h, y), correction);
            Vectors.add(correction, 1, y);
            double before = error;
            error = errorOf(r, correction, dTau + more);
            if (error < before) {
                System.arraycopy(correction, 0, y, 0, y.length);
                dTau += more;
                leastError = error;
            }
            if (!(error * LEAST_GAIN < before)) {
                break;
            }
        }
        return dTau;
    }

    /** How far off the last refined solution is. */
    double error() {
        return leastError;
    }

    private double errorOf(double[] r, double[] y, double dTau) {
        System.arraycopy(r, 0, residual, 0, r.length);
        Vectors.add(residual, dTau, t);
        kkt.subtractProduct(y, residual);
        return Vectors.largest(residual);
    }
}
