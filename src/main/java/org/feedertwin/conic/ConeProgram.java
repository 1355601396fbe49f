package org.feedertwin.conic;

import java.util.Arrays;

/**
 * An immutable program: minimise ½·xᵀPx + cᵀx + constant, subject to A·x + s = b.
 *
 * <p>The slack s is zero in the first {@link #equalities} rows, and not negative in the next {@link #inequalities}. The
 * remaining rows form second-order cones, in each of which the first slack is at least the norm of the others.
 */
public final class ConeProgram {
    final SparseRows p;
    final double[] c;
    final SparseRows a;
    final double[] b;
    /** The first row of each cone, and then the number of rows. */
    final int[] coneStarts;

    private final double constant;
    private final int equalities;

    ConeProgram(SparseRows p, double[] c, double constant, SparseRows a, double[] b, int equalities, int[] coneStarts) {
        this.p = p;
        this.c = c;
        this.constant = constant;
        this.a = a;
        this.b = b;
        this.equalities = equalities;
        this.coneStarts = coneStarts;
    }

    public int variables() {
        return c.length;
    }

    public int rows() {
        return b.length;
    }

    public int equalities() {
        return equalities;
    }

    public int inequalities() {
        return coneStarts[0] - equalities;
    }

    public int[] coneSizes() {
        int[] sizes = new int[coneStarts.length - 1];
        Arrays.setAll(sizes, k -> coneStarts[k + 1] - coneStarts[k]);
        return sizes;
    }

    /** The lower triangle of P. */
    public SparseRows p() {
        return p;
    }

    public double[] c() {
        return c.clone();
    }

    public double constant() {
        return constant;
    }

    public SparseRows a() {
        return a;
    }

    public double[] b() {
        return b.clone();
    }

    public double objectiveAt(double[] x) {
        return 0.5 * curvatureAt(x) + Vectors.dot(c, x) + constant;
    }

    /** xᵀPx. */
    double curvatureAt(double[] x) {
        double[] px = new double[c.length];
        p.multiplySymmetric(x, px);
        return Vectors.dot(px, x);
    }

    boolean hasPatternOf(ConeProgram other) {
        return equalities == other.equalities
                && Arrays.equals(coneStarts, other.coneStarts)
                && p.hasPatternOf(other.p)
                && a.hasPatternOf(other.a);
    }
}
