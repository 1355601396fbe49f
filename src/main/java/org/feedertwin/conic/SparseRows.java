package org.feedertwin.conic;

import java.util.Arrays;

/** An immutable sparse matrix, by rows. Row r has the entries from {@code start(r)} up to {@code start(r + 1)}, each column at most once. */
public final class SparseRows {
    final int[] starts;
    final int[] columns;
    final double[] values;

    SparseRows(int[] starts, int[] columns, double[] values) {
        this.starts = starts;
        this.columns = columns;
        this.values = values;
    }

    public int rows() {
        return starts.length - 1;
    }

    public int entries() {
        return starts[rows()];
    }

    public int start(int row) {
        return starts[row];
    }

    public int column(int entry) {
        return columns[entry];
    }

    public double value(int entry) {
        return values[entry];
    }

    boolean hasPatternOf(SparseRows other) {
        return Arrays.equals(starts, other.starts) && Arrays.equals(columns, other.columns);
    }

    /** Sets ax to A·x and adds Aᵀ·z to atz, in one pass. */
    void multiplyBothWays(double[] x, double[] z, double[] ax, double[] atz) {
        for (int row = 0; row < rows(); row++) {
            double sum = 0;
            double weight = z[row];
            for (int k = starts[row]; k < starts[row + 1]; k++) {
                sum += values[k] * x[columns[k]];
                atz[columns[k]] += values[k] * weight;
            }
            ax[row] = sum;
        }
    }

    /** Sets y to S·x, where this is the lower triangle of the symmetric S. */
    void multiplySymmetric(double[] x, double[] y) {
        for (int row = 0; row < rows(); row++) {
            double sum = 0;
            double weight = x[row];
            for (int k = starts[row]; k < starts[row + 1]; k++) {
                int column = columns[k];
                sum += values[k] * x[column];
                if (column != row) {
                    y[column] += values[k] * weight;
                }
            }
            y[row] = sum;
        }
    }
}
