package org.feedertwin.flow.sparse;

import java.util.Arrays;

/**
 * What is kept of a Kron reduction: each eliminated block as a function of later ones, x_k = -U_kj x_j.
 *
 * <p>That is a third of the factors' size, which counts in a fleet. Eliminated blocks hold real and imaginary parts, so
 * their rows are stored two by two, and share each look-up of a later unknown.
 */
public final class Reduction {
    /** @param remainder the matrix of the unknowns that are left */
    public record Result(Reduction reduction, BlockMatrix remainder) {}

    private final BlockPattern pattern;
    private final int[] firstValue;
    private final double[] values;

    private Reduction(BlockPattern pattern, BlockLu factors, int blocks) {
        this.pattern = pattern;
        firstValue = new int[blocks + 1];
        for (int k = 0; k < blocks; k++) {
            firstValue[k + 1] = firstValue[k] + pattern.size(k) * pattern.laterColumns[k].length;
        }
        values = new double[firstValue[blocks]];
        int at = 0;
        for (int k = 0; k < blocks; k++) {
            for (int row = 0; row < pattern.size(k); row += 2) {
                for (int later = 0; later < pattern.laterColumns[k].length; later++) {
                    values[at++] = factors.upper(k, row, later);
                    values[at++] = factors.upper(k, row + 1, later);
                }
            }
        }
    }

    /** Eliminates all blocks before the pattern's {@link BlockPattern#tail}, and spoils the matrix. */
    public static Result of(BlockMatrix matrix, BlockPattern tail) {
        int blocks = matrix.pattern.blocks() - tail.blocks();
        Reduction reduction = new Reduction(matrix.pattern, new BlockLu(matrix, blocks), blocks);
        double[] left = Arrays.copyOfRange(matrix.values, matrix.pattern.firstValue[blocks], matrix.values.length);
        return new Result(reduction, new BlockMatrix(tail, left));
    }

    /** Fills in the eliminated unknowns from the others. */
    public void recover(double[] x) {
        for (int k = firstValue.length - 2; k >= 0; k--) {
            int[] later = pattern.laterColumns[k];
            int at = firstValue[k];
            for (int row = pattern.firstRow[k]; row < pattern.firstRow[k + 1]; row += 2) {
                double re = 0;
                double im = 0;
                for (int j : later) {
                    re -= values[at++] * x[j];
                    im -= values[at++] * x[j];
                }
                x[row] = re;
                x[row + 1] = im;
            }
        }
    }

    /** In the linear function g'x, moves an eliminated block's weights to the later blocks that it depends on. */
    public void passOn(int block, double[] g) {
        int at = firstValue[block];
        for (int row = pattern.firstRow[block]; row < pattern.firstRow[block + 1]; row += 2) {
            for (int j : pattern.laterColumns[block]) {
                g[j] -= values[at] * g[row] + values[at + 1] * g[row + 1];
                at += 2;
            }
            g[row] = 0;
            g[row + 1] = 0;
        }
    }
}
