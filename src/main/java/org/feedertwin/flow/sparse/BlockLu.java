package org.feedertwin.flow.sparse;

import java.util.Arrays;

/**
 * Block Gaussian elimination, with row pivoting inside each diagonal block.
 *
 * <p>Step k factors its diagonal block D, replaces the blocks A_kj to its right by U_kj = D^-1 A_kj, and subtracts
 * A_ik U_kj from the later blocks. D is never inverted: behind a delta winding it is nearly singular, and only
 * triangular solves keep the differences between phases accurate. Stopping early leaves a {@link Reduction} in the tail.
 *
 * <p>Vectors may be longer than the matrix; the rest is left alone. Solving changes no state, so threads can share it.
 */
public final class BlockLu {
    private final BlockPattern pattern;
    private final double[] values;
    private final int[] swaps;
    private final int eliminated;

    /** Eliminates only the first blocks. */
    BlockLu(BlockMatrix matrix, int eliminated) {
        this.pattern = matrix.pattern;
        this.values = matrix.values;
        this.eliminated = eliminated;
        swaps = new int[pattern.firstRow[eliminated]];
        for (int k = 0; k < eliminated; k++) {
            factorPanel(k);
            updateLaterBlocks(k);
        }
    }

    /** Factors a matrix in its own storage, which then belongs to the factors. */
    public static BlockLu factor(BlockMatrix matrix) {
        return new BlockLu(matrix, matrix.pattern.blocks());
    }

    /** Replaces b by the solution of A x = b. */
    public void solve(double[] b) {
        for (int k = 0; k < eliminated; k++) {
            int first = pattern.firstRow[k];
            int end = pattern.firstRow[k + 1];
            int[] later = pattern.laterColumns[k];
            solveDiagonal(k, b, first);
            int at = pattern.firstValue[k] + (end - first) * (end - first + later.length);
            for (int i : later) {
                double sum = 0;
                for (int j = first; j < end; j++) {
                    sum += values[at++] * b[j];
                }
                b[i] -= sum;
            }
        }
        substituteBack(b);
    }

    /** Solves for many vectors at once, several times faster than one by one; {@code b[row]} holds that row of each. */
    public void solve(double[][] b) {
        for (int k = 0; k < eliminated; k++) {
            int first = pattern.firstRow[k];
            int s = pattern.size(k);
            int at = pattern.firstValue[k] + s * (s + pattern.laterColumns[k].length);
            solveDiagonal(k, b);
            for (int i : pattern.laterColumns[k]) {
                for (int j = 0; j < s; j++) {
                    BlockMatrix.addMultiple(b[i], -values[at++], b[first + j]);
                }
            }
        }
        for (int k = eliminated - 1; k >= 0; k--) {
            int[] later = pattern.laterColumns[k];
            for (int i = 0; i < pattern.size(k); i++) {
                for (int j = 0; j < later.length; j++) {
                    BlockMatrix.addMultiple(b[pattern.firstRow[k] + i], -upper(k, i, j), b[later[j]]);
                }
            }
        }
    }

    /** Subtracts U_kj x_j from each eliminated block, last first. */
    private void substituteBack(double[] x) {
        for (int k = eliminated - 1; k >= 0; k--) {
            int first = pattern.firstRow[k];
            int end = pattern.firstRow[k + 1];
            int[] later = pattern.laterColumns[k];
            int width = end - first + later.length;
            int at = pattern.firstValue[k] + end - first;
            // Two rows at a time, so that neither sum waits for its last addition. An odd last row is its own partner.
            for (int i = first; i < end; i += 2, at += 2 * width) {
                int partner = i + 1 < end ? 1 : 0;
                int partnerAt = at + partner * width;
                double sum = 0;
                double partnerSum = 0;
                for (int j = 0; j < later.length; j++) {
                    double known = x[later[j]];
                    sum += values[at + j] * known;
                    partnerSum += values[partnerAt + j] * known;
                }
                double own = x[i] - sum;
                x[i + partner] -= partnerSum;
                x[i] = own;
            }
        }
    }

    /** Replaces b by the solution of A' x = b. */
    public void solveTransposed(double[] b) {
        for (int k = 0; k < eliminated; k++) {
            passOn(k, b);
        }
        for (int k = eliminated - 1; k >= 0; k--) {
            int first = pattern.firstRow[k];
            int end = pattern.firstRow[k + 1];
            int[] later = pattern.laterColumns[k];
            int at = pattern.firstValue[k] + (end - first) * (end - first + later.length);
            for (int i : later) {
                double known = b[i];
                for (int j = first; j < end; j++) {
                    b[j] -= values[at++] * known;
                }
            }
            solveDiagonalTransposed(k, b, first);
        }
    }

    /** For the linear function g'x, adds to later blocks the weight that reaches them through x_k = -U_kj x_j. */
    private void passOn(int block, double[] g) {
        int first = pattern.firstRow[block];
        int end = pattern.firstRow[block + 1];
        int[] later = pattern.laterColumns[block];
        for (int i = first; i < end; i++) {
            double weight = g[i];
            // One gauge's weights reach only the blocks between it and the source.
            if (weight != 0) {
                int at = pattern.firstValue[block] + (i - first) * (end - first + later.length) + end - first;
                for (int j : later) {
                    g[j] -= values[at++] * weight;
                }
            }
        }
    }

    /** An entry of U_kj, by its row in the block and its place among the block's later columns. */
    public double upper(int block, int row, int later) {
        int s = pattern.size(block);
        return values[pattern.firstValue[block] + row * (s + pattern.laterColumns[block].length) + s + later];
    }

    /** One row of A_ik D^-1, by its place among the block's later rows. */
    public double[] lowerRow(int block, int later) {
        int s = pattern.size(block);
        int at = pattern.firstValue[block] + s * (s + pattern.laterColumns[block].length) + later * s;
        double[] row = Arrays.copyOfRange(values, at, at + s);
        solveDiagonalTransposed(block, row, 0);
        return row;
    }

    /** One row of D^-1. */
    public double[] inverseRow(int block, int row) {
        double[] unit = new double[pattern.size(block)];
        unit[row] = 1;
        solveDiagonalTransposed(block, unit, 0);
        return unit;
    }

    private void solveDiagonal(int k, double[] b, int first) {
        int s = pattern.size(k);
        int width = s + pattern.laterColumns[k].length;
        int panel = pattern.firstValue[k];
        for (int i = 0; i < s; i++) {
            int from = first + swaps[pattern.firstRow[k] + i];
            double sum = b[from];
            b[from] = b[first + i];
            int row = panel + i * width;
            for (int j = 0; j < i; j++) {
                sum -= values[row + j] * b[first + j];
            }
            b[first + i] = sum;
        }
        for (int i = s - 1; i >= 0; i--) {
            double sum = b[first + i];
            int row = panel + i * width;
            for (int j = s - 1; j > i; j--) {
                sum -= values[row + j] * b[first + j];
            }
            b[first + i] = sum * values[row + i];
        }
    }

    private void solveDiagonal(int k, double[][] b) {
        int first = pattern.firstRow[k];
        int s = pattern.size(k);
        int width = s + pattern.laterColumns[k].length;
        for (int i = 0; i < s; i++) {
            double[] row = b[first + swaps[first + i]];
            b[first + swaps[first + i]] = b[first + i];
            b[first + i] = row;
            for (int j = 0; j < i; j++) {
                BlockMatrix.addMultiple(row, -values[pattern.firstValue[k] + i * width + j], b[first + j]);
            }
        }
        for (int i = s - 1; i >= 0; i--) {
            double[] row = b[first + i];
            for (int j = s - 1; j > i; j--) {
                BlockMatrix.addMultiple(row, -values[pattern.firstValue[k] + i * width + j], b[first + j]);
            }
            double reciprocal = values[pattern.firstValue[k] + i * width + i];
            for (int c = 0; c < row.length; c++) {
                row[c] *= reciprocal;
            }
        }
    }

    private void solveDiagonalTransposed(int k, double[] b, int first) {
        int s = pattern.size(k);
        int width = s + pattern.laterColumns[k].length;
        int panel = pattern.firstValue[k];
        for (int i = 0; i < s; i++) {
            double sum = b[first + i];
            for (int j = 0; j < i; j++) {
                sum -= values[panel + j * width + i] * b[first + j];
            }
            b[first + i] = sum * values[panel + i * width + i];
        }
        for (int i = s - 1; i >= 0; i--) {
            double sum = b[first + i];
            for (int j = s - 1; j > i; j--) {
                sum -= values[panel + j * width + i] * b[first + j];
            }
            b[first + i] = sum;
        }
        for (int i = s - 1; i >= 0; i--) {
            exchange(b, first + i, first + swaps[pattern.firstRow[k] + i]);
        }
    }

    /** Leaves the LU factors of D, with reciprocals on the diagonal, and U_kj beside them. */
    private void factorPanel(int k) {
        int s = pattern.size(k);
        int width = s + pattern.laterColumns[k].length;
        int panel = pattern.firstValue[k];
        for (int i = 0; i < s; i++) {
            int row = panel + i * width;
            int best = i;
            for (int r = i + 1; r < s; r++) {
                if (Math.abs(values[panel + r * width + i]) > Math.abs(values[panel + best * width + i])) {
                    best = r;
                }
            }
            swaps[pattern.firstRow[k] + i] = best;
            for (int j = 0; best != i && j < width; j++) {
                exchange(values, row + j, panel + best * width + j);
            }
            // An unknown that nothing determines is left at zero.
            values[row + i] = values[row + i] == 0 ? 0 : 1 / values[row + i];
            for (int r = i + 1; r < s; r++) {
                int other = panel + r * width;
                values[other + i] *= values[row + i];
                subtract(other + i + 1, values[other + i], row + i + 1, width - i - 1);
            }
        }
        for (int i = s - 1; i >= 0; i--) {
            int row = panel + i * width;
            for (int r = i + 1; r < s; r++) {
                subtract(row + s, values[row + r], panel + r * width + s, width - s);
            }
            for (int j = s; j < width; j++) {
                values[row + j] *= values[row + i];
            }
        }
    }

    private void updateLaterBlocks(int k) {
        int s = pattern.size(k);
        int width = s + pattern.laterColumns[k].length;
        int[] targets = pattern.updates[k];
        int next = 0;
        int lower = pattern.firstValue[k] + s * width;
        for (int i : pattern.laterBlocks[k]) {
            int rows = pattern.size(i);
            int upper = pattern.firstValue[k] + s;
            for (int j : pattern.laterBlocks[k]) {
                int columns = pattern.size(j);
                for (int r = 0; r < rows; r++) {
                    int target = targets[next] + r * targets[next + 1];
                    for (int c = 0; c < columns; c++) {
                        double sum = 0;
                        for (int t = 0; t < s; t++) {
                            sum += values[lower + r * s + t] * values[upper + t * width + c];
                        }
                        values[target + c] -= sum;
                    }
                }
                upper += columns;
                next += 2;
            }
            lower += rows * s;
        }
    }

    private void subtract(int target, double factor, int source, int length) {
        for (int j = 0; j < length; j++) {
            values[target + j] -= factor * values[source + j];
        }
    }

    private static void exchange(double[] array, int i, int j) {
        double held = array[i];
        array[i] = array[j];
        array[j] = held;
    }
}
