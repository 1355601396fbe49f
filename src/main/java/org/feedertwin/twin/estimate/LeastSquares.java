package org.feedertwin.twin.estimate;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.conic.Vectors;
import org.jspecify.annotations.Nullable;
import org.ojalgo.matrix.decomposition.Cholesky;
import org.ojalgo.matrix.store.RawStore;

/**
 * Linear weighted least squares with a prior, which leaves out bad data.
 *
 * <p>Row i says r_i = h_i·x + noise of variance R_i, and x has the prior mean zero and the information matrix G₀. With
 * G = G₀ + Σ h_i h_iᵀ / R_i, the estimate is G⁻¹ Σ h_i r_i / R_i and its covariance G⁻¹. A row's residual e_i has the
 * variance Ω_i = R_i − h_i G⁻¹ h_iᵀ. The row with the largest normalised residual |e_i| / √Ω_i is dropped while that is
 * beyond belief, so the many outvote the one.
 */
public final class LeastSquares {

    /** Loads and their errors have long tails, so this is well above the textbook's 3. */
    private static final double BEYOND_BELIEF = 6;

    /** A row that the others cannot check has next to no variance left in its residual. */
    private static final double LEAST_REDUNDANCY = 1e-6;

    /** Where more than this share would be dropped, it is the model that is wrong. */
    private static final double MOST_DROPPED = 0.2;

    /** One measurement. */
    static final class Row {
        final double[] h;
        final double variance;
        double residual;
        boolean dropped;

        /** Its difference from what all the other rows predict, and the variance that this should have. */
        double surprise;

        double surpriseVariance;

        Row(double[] h, double residual, double variance) {
            this.h = h;
            this.residual = residual;
            this.variance = variance;
        }
    }

    final double[] estimate;
    private final double[][] covariance;

    LeastSquares(double[][] priorInformation, List<Row> rows) {
        double[][] information =
                Stream.of(priorInformation).map(double[]::clone).toArray(double[][]::new);
        for (Row row : rows) {
            for (int i = 0; i < row.h.length && !row.dropped; i++) {
                for (int j = 0; j < row.h.length && row.h[i] != 0; j++) {
                    information[i][j] += row.h[i] * row.h[j] / row.variance;
                }
            }
        }
        covariance = inverse(information);
        estimate = new double[information.length];
        for (int left = 1 + (int) (MOST_DROPPED * rows.size()); ; left--) {
            Row worst = solve(rows);
            if (worst == null || left == 0) {
                return;
            }
            drop(worst);
        }
    }

    /** Of a positive definite matrix. Its entries differ by many orders, so it is scaled to a diagonal of ones first. */
    public static double[][] inverse(double[][] matrix) {
        int size = matrix.length;
        double[] scale = IntStream.range(0, size)
                .mapToDouble(i -> 1 / Math.sqrt(matrix[i][i]))
                .toArray();
        Cholesky<Double> factors = Cholesky.R064.make(size, size);
        factors.decompose(RawStore.wrap(scaled(matrix, scale)));
        return scaled(factors.getInverse().toRawCopy2D(), scale);
    }

    private static double[][] scaled(double[][] matrix, double[] scale) {
        return IntStream.range(0, scale.length)
                .mapToObj(i -> IntStream.range(0, scale.length)
                        .mapToDouble(j -> matrix[i][j] * scale[i] * scale[j])
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Returns the row that is furthest beyond belief, if any is. */
    private @Nullable Row solve(List<Row> rows) {
        double[] weighted = new double[estimate.length];
        rows.stream()
                .filter(row -> !row.dropped)
                .forEach(row -> Arrays.setAll(weighted, k -> weighted[k] + row.h[k] * row.residual / row.variance));
        Arrays.setAll(estimate, k -> Vectors.dot(covariance[k], weighted));
        Row worst = null;
        double largest = BEYOND_BELIEF * BEYOND_BELIEF;
        for (Row row : rows) {
            double explained = variance(row.h);
            double redundancy = row.dropped ? 1 : Math.max(LEAST_REDUNDANCY, 1 - explained / row.variance);
            row.surprise = (row.residual - Vectors.dot(row.h, estimate)) / redundancy;
            row.surpriseVariance = row.dropped ? row.variance + explained : row.variance / redundancy;
            double normalised = row.surprise * row.surprise / row.surpriseVariance;
            if (!row.dropped && normalised > largest) {
                largest = normalised;
                worst = row;
            }
        }
        return worst;
    }

    /** That of h·x. */
    double variance(double[] h) {
        return Vectors.dot(h, spread(h));
    }

    private double[] spread(double[] h) {
        return Stream.of(covariance).mapToDouble(line -> Vectors.dot(line, h)).toArray();
    }

    /** By the Sherman-Morrison formula. */
    private void drop(Row row) {
        double[] spread = spread(row.h);
        double left = Math.max(LEAST_REDUNDANCY * row.variance, row.variance - Vectors.dot(row.h, spread));
        for (int i = 0; i < spread.length; i++) {
            for (int j = 0; j < spread.length; j++) {
                covariance[i][j] += spread[i] * spread[j] / left;
            }
        }
        row.dropped = true;
    }

    double covariance(int i, int j) {
        return covariance[i][j];
    }
}
