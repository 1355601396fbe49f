package org.feedertwin.conic;

import java.util.Arrays;

/**
 * A point (x, s, z, τ, κ) of the homogeneous embedding of an equilibrated program, and how far it is from a solution.
 *
 * <p>The embedding asks that three residuals vanish:
 *
 * <pre>
 * dual    P·x + Aᵀz + c·τ
 * primal  A·x + s − b·τ
 * gap     cᵀx + bᵀz + xᵀPx/τ + κ
 * </pre>
 *
 * <p>If τ stays positive, (x, s, z)/τ is an optimum. If κ does, x or z proves that there is none.
 */
final class Iterate {
    final double[] x;
    final double[] s;
    final double[] z;
    double tau = 1;
    double kappa = 1;

    final double[] px;
    final double[] dualResidual;
    final double[] primalResidual;
    double gapResidual;
    double xPx;

    private final Equilibration scaling;
    private final ConeProgram program;
    private final double[] ax;
    private final double[] atz;
    private double cx;
    private double bz;

    Iterate(Equilibration scaling) {
        this.scaling = scaling;
        program = scaling.scaled;
        int n = program.variables();
        int m = program.rows();
        x = new double[n];
        px = new double[n];
        atz = new double[n];
        dualResidual = new double[n];
        s = new double[m];
        z = new double[m];
        ax = new double[m];
        primalResidual = new double[m];
    }

    void updateResiduals() {
        Arrays.fill(atz, 0);
        program.a.multiplyBothWays(x, z, ax, atz);
        program.p.multiplySymmetric(x, px);
        for (int j = 0; j < x.length; j++) {
            dualResidual[j] = px[j] + atz[j] + program.c[j] * tau;
        }
        for (int i = 0; i < s.length; i++) {
            primalResidual[i] = ax[i] + s[i] - program.b[i] * tau;
        }
        cx = Vectors.dot(program.c, x);
        bz = Vectors.dot(program.b, z);
        xPx = Vectors.dot(px, x);
        gapResidual = cx + bz + xPx / tau + kappa;
    }

    /** The largest of the relative primal residual, dual residual and duality gap. */
    double optimalityError() {
        double primal =
                Vectors.largest(primalResidual) / Math.max(tau, Math.max(Vectors.largest(x), Vectors.largest(ax)));
        double dual = Vectors.largest(dualResidual) / Math.max(tau, Vectors.largest(z));
        double cost = (cx + 0.5 * xPx / tau) / tau;
        double bound = (-bz - 0.5 * xPx / tau) / tau;
        double unit = Math.min(1, scaling.costScale);
        // The gap is sᵀz plus these two terms, which could cancel and hide a wrong objective.
        double hidden = Math.max(Math.abs(Vectors.dot(z, primalResidual)), Math.abs(Vectors.dot(x, dualResidual)));
        double gap = Math.max(Math.abs(cost - bound), hidden / (tau * tau))
                / Math.max(unit, Math.min(Math.abs(cost), Math.abs(bound)));
        return Math.max(gap, Math.max(primal, dual));
    }

    /** How far z is from proving that no point is feasible. */
    double infeasibilityError() {
        return bz < 0 && kappa > tau ? Vectors.largest(atz) / -bz : Double.POSITIVE_INFINITY;
    }

    /** How far x is from being a ray along which the objective falls for ever. */
    double unboundednessError() {
        if (!(cx < 0 && kappa > tau)) {
            return Double.POSITIVE_INFINITY;
        }
        double largest = Vectors.largest(px);
        for (int i = 0; i < s.length; i++) {
            largest = Math.max(largest, Math.abs(ax[i] + s[i]));
        }
        return largest / -cx;
    }

    /** Writes x and z in the units of the original program, as an optimum or as the certificate that the status names. */
    void unscale(ConeStatus status, double[] values, double[] multipliers) {
        double perX = status == ConeStatus.UNBOUNDED ? scaling.costScale / -cx : 1 / tau;
        double perZ = status == ConeStatus.INFEASIBLE ? 1 / -bz : 1 / (tau * scaling.costScale);
        for (int j = 0; j < x.length; j++) {
            values[j] = x[j] * scaling.columnScale[j] * perX;
        }
        for (int i = 0; i < z.length; i++) {
            multipliers[i] = z[i] * scaling.rowScale[i] * perZ;
        }
    }
}
