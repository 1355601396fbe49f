package org.feedertwin.conic;

import java.util.Arrays;
import org.ojalgo.matrix.decomposition.Cholesky;
import org.ojalgo.matrix.decomposition.Eigenvalue;
import org.ojalgo.matrix.store.MatrixStore;
import org.ojalgo.matrix.store.RawStore;

/** Makes a symmetric matrix positive semidefinite, so that a cone program can take it as its curvature. */
public final class Convex {
    /** Eigenvalues that are negative by less than this share of the largest diagonal entry are rounding. */
    private static final double ROUNDING = 1e-10;

    static {
        // Otherwise ojAlgo prints a notice on standard output when it does not know the machine.
        System.setProperty("shut.up.ojAlgo", "true");
    }

    private Convex() {}

    /** The nearest such matrix: the same one without its negative eigenvalues. It reads the lower triangle, and overwrites. */
    public static double[][] part(double[][] matrix) {
        int n = matrix.length;
        double largest = 0;
        for (int i = 0; i < n; i++) {
            largest = Math.max(largest, Math.abs(matrix[i][i]));
            for (int j = 0; j < i; j++) {
                matrix[j][i] = matrix[i][j];
            }
        }
        for (int i = 0; i < n; i++) {
            matrix[i][i] += ROUNDING * largest;
        }
        if (isPositive(matrix)) {
            return matrix;
        }
        Eigenvalue<Double> eigen = Eigenvalue.R064.make(n, true);
        eigen.decompose(RawStore.wrap(Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new)));
        MatrixStore<Double> vectors = eigen.getV();
        MatrixStore<Double> values = eigen.getD();
        double[] vector = new double[n];
        for (int k = 0; k < n; k++) {
            double lift = -values.doubleValue(k, k);
            for (int i = 0; lift > 0 && i < n; i++) {
                vector[i] = vectors.doubleValue(i, k);
            }
            for (int i = 0; lift > 0 && i < n; i++) {
                for (int j = 0; j < n; j++) {
                    matrix[i][j] += lift * vector[i] * vector[j];
                }
            }
        }
        return matrix;
    }

    private static boolean isPositive(double[][] matrix) {
        Cholesky<Double> cholesky = Cholesky.R064.make(matrix.length, matrix.length);
        return matrix.length == 0 || (cholesky.decompose(RawStore.wrap(matrix)) && cholesky.isSPD());
    }
}
