package org.feedertwin.conic.ldl;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The factors L·D·Lᵀ of a quasi-definite matrix, found column by column from the columns before (left-looking). See
 * {@link LdlPattern} for the block, tails and wide columns.
 *
 * <p>The sign of each pivot is known in advance. One that rounding has wiped out is replaced by a safe value of the right
 * sign, which the caller's iterative refinement makes good.
 */
public final class Ldl {
    /** A pivot below this share of the terms that it was summed from is rounding error. */
    private static final double NOISE = 1e-15;
    /** The share of those terms that replaces it. */
    private static final double REPLACEMENT = 1e-13;

    private final LdlPattern pattern;
    private final double[] values;
    private final double[] pivots;
    private final double[] inversePivots;
    private final Tails tails;
    private final int[] wideColumns;
    /** All zeros between columns. */
    private final double[] column;

    private final double[] work;
    private final double[] blockWork;
    private final double[] perWide;

    public Ldl(LdlPattern pattern) {
        this.pattern = pattern;
        values = new double[pattern.rows.length];
        pivots = new double[pattern.size];
        inversePivots = new double[pattern.size];
        column = new double[pattern.size];
        work = new double[pattern.size];
        blockWork = new double[pattern.size - pattern.split];
        perWide = new double[pattern.wideCount];
        tails = new Tails(pattern.wideCount, blockWork.length);
        wideColumns = IntStream.range(0, pattern.size)
                .filter(j -> pattern.wideIndex[j] >= 0)
                .toArray();
    }

    /**
     * Factorises the matrix with one shift added to its positive diagonal and another taken from its negative one.
     *
     * @param entries in the order of the pattern's lower triangle
     * @return false if a pivot is not finite
     */
    public boolean factor(double[] entries, double[] diagonal, double positiveShift, double negativeShift) {
        for (int j = 0; j < pattern.size; j++) {
            for (int k = pattern.matrixStarts[j]; k < pattern.matrixStarts[j + 1]; k++) {
                column[pattern.matrixRows[k]] = entries[pattern.matrixPlaces[k]];
            }
            double sign = pattern.order[j] < pattern.positives ? 1 : -1;
            double shift = sign > 0 ? positiveShift : negativeShift;
            pivots[j] = diagonal[pattern.order[j]] + sign * shift;
            double terms = Math.abs(pivots[j]) + subtractSparseColumns(j);
            if (pattern.wideIndex[j] >= 0) {
                terms += finishTail(j);
            }
            if (!(sign * pivots[j] > NOISE * terms)) {
                pivots[j] = sign * Math.max(shift, REPLACEMENT * terms);
            }
            normalise(j);
        }
        return Arrays.stream(pivots).allMatch(Double::isFinite);
    }

    /** Subtracts from column j and its pivot the earlier columns with a sparse entry in row j, and sums what the pivot met. */
    private double subtractSparseColumns(int j) {
        int[] rows = pattern.rows;
        double terms = 0;
        double pivot = pivots[j];
        for (int r = pattern.rowStarts[j]; r < pattern.rowStarts[j + 1]; r++) {
            int earlier = pattern.rowColumns[r];
            int place = pattern.rowPlaces[r];
            double factor = values[place] * pivots[earlier];
            double term = factor * values[place];
            pivot -= term;
            terms += Math.abs(term);
            for (int k = place + 1, end = pattern.starts[earlier + 1]; k < end; k++) {
                column[rows[k]] -= factor * values[k];
            }
        }
        pivots[j] = pivot;
        return terms;
    }

    /** Moves a wide column's tail to its dense vector, and subtracts the earlier wide columns. */
    private double finishTail(int j) {
        int wide = pattern.wideIndex[j];
        double[] tail = tails.get(wide);
        System.arraycopy(column, pattern.split, tail, 0, tail.length);
        Arrays.fill(column, pattern.split, pattern.size, 0);
        if (j < pattern.split) {
            for (int r = pattern.rowStarts[j]; r < pattern.rowStarts[j + 1]; r++) {
                int earlier = pattern.rowColumns[r];
                if (pattern.wideIndex[earlier] >= 0) {
                    tails.subtract(tail, values[pattern.rowPlaces[r]] * pivots[earlier], pattern.wideIndex[earlier], 0);
                }
            }
            return 0;
        }
        int row = j - pattern.split;
        double terms = 0;
        double pivot = pivots[j];
        for (int w = 0; w < wide; w++) {
            double entry = tails.get(w)[row];
            perWide[w] = entry * pivots[wideColumns[w]];
            pivot -= perWide[w] * entry;
            terms += Math.abs(perWide[w] * entry);
        }
        pivots[j] = pivot;
        tails.subtractFirst(tail, perWide, wide, row + 1);
        return terms;
    }

    private void normalise(int j) {
        double inverse = 1 / pivots[j];
        inversePivots[j] = inverse;
        for (int k = pattern.starts[j]; k < pattern.starts[j + 1]; k++) {
            values[k] = column[pattern.rows[k]] * inverse;
            column[pattern.rows[k]] = 0;
        }
        if (pattern.wideIndex[j] >= 0) {
            double[] tail = tails.get(pattern.wideIndex[j]);
            for (int i = 0; i < tail.length; i++) {
                tail[i] *= inverse;
            }
        }
    }

    public void solve(double[] right, double[] solution) {
        int[] order = pattern.order;
        for (int j = 0; j < order.length; j++) {
            work[j] = right[order[j]];
        }
        forward();
        solveBlock();
        backward();
        for (int j = 0; j < order.length; j++) {
            solution[order[j]] = work[j];
        }
    }

    private void forward() {
        int[] starts = pattern.starts;
        int[] rows = pattern.rows;
        for (int j = 0; j < pattern.split; j++) {
            double value = work[j];
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                work[rows[k]] -= values[k] * value;
            }
            work[j] = value * inversePivots[j];
        }
    }

    private void solveBlock() {
        int before = pattern.wideCount - blockWork.length;
        System.arraycopy(work, pattern.split, blockWork, 0, blockWork.length);
        for (int w = 0; w < before; w++) {
            perWide[w] = work[wideColumns[w]] * pivots[wideColumns[w]];
        }
        tails.subtractFirst(blockWork, perWide, before, 0);
        for (int i = 0; i < blockWork.length; i++) {
            tails.subtract(blockWork, blockWork[i], before + i, i + 1);
        }
        for (int i = blockWork.length - 1; i >= 0; i--) {
            blockWork[i] = blockWork[i] * inversePivots[pattern.split + i] - tails.dot(before + i, blockWork, i + 1);
        }
        for (int w = 0; w < before; w++) {
            work[wideColumns[w]] -= tails.dot(w, blockWork, 0);
        }
        System.arraycopy(blockWork, 0, work, pattern.split, blockWork.length);
    }

    private void backward() {
        int[] starts = pattern.starts;
        int[] rows = pattern.rows;
        for (int j = pattern.split - 1; j >= 0; j--) {
            double value = work[j];
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                value -= values[k] * work[rows[k]];
            }
            work[j] = value;
        }
    }
}
