package org.feedertwin.conic.ldl;

import java.util.Arrays;

/**
 * The symbolic factorisation of a symmetric matrix whose first pivots are positive and whose others are negative. It is
 * immutable.
 *
 * <p>After ordering, the last columns of L are full or nearly so. They form the <i>block</i>, and the part of any column
 * that lies in the block's rows is its <i>tail</i>. A column is <i>wide</i> if its tail is kept as a dense vector: those of
 * the block, and earlier ones that fill enough of it. All other entries of L are kept by columns, with their rows.
 */
public final class LdlPattern {
    /** Below this size, dense vectors are no faster than sparse ones. */
    private static final int SMALLEST_BLOCK = 12;

    private static final double BLOCK_FILL = 0.7;
    private static final double WIDE_FILL = 0.4;

    final int size;
    final int positives;
    /** The original index of each pivot. */
    final int[] order;
    /** The first column of the block. */
    final int split;
    /** For each column its number among the wide ones, or −1. */
    final int[] wideIndex;

    final int wideCount;

    /** The ordered matrix's strict lower triangle by columns: each entry's row, and its place among the given ones. */
    final int[] matrixStarts;

    final int[] matrixRows;
    final int[] matrixPlaces;

    /** The sparse entries of L by columns, with rows ascending. */
    final int[] starts;

    final int[] rows;
    /** The same entries by rows: each one's column, and its place among {@link #rows}. */
    final int[] rowStarts;

    final int[] rowColumns;
    final int[] rowPlaces;

    /** From the strict lower triangle by rows. */
    public LdlPattern(int[] lowerStarts, int[] lowerColumns, int positives) {
        size = lowerStarts.length - 1;
        this.positives = positives;
        boolean[] dense = denseNodes(lowerStarts, lowerColumns, positives);
        order = Postorder.of(MinimumDegreeOrder.of(lowerStarts, lowerColumns, dense), lowerStarts, lowerColumns);
        matrixStarts = new int[size + 1];
        matrixRows = new int[lowerColumns.length];
        matrixPlaces = new int[lowerColumns.length];
        arrange(lowerStarts, lowerColumns);

        int[][] below = fill();
        split = firstOfBlock(below);
        wideIndex = new int[size];
        starts = new int[size + 1];
        int wide = 0;
        for (int j = 0; j < size; j++) {
            int found = Arrays.binarySearch(below[j], split);
            int head = found < 0 ? -found - 1 : found;
            boolean isWide = j >= split || below[j].length - head > WIDE_FILL * (size - split);
            wideIndex[j] = isWide ? wide++ : -1;
            starts[j + 1] = Math.addExact(starts[j], isWide ? head : below[j].length);
        }
        wideCount = wide;
        rows = new int[starts[size]];
        for (int j = 0; j < split; j++) {
            System.arraycopy(below[j], 0, rows, starts[j], starts[j + 1] - starts[j]);
        }
        rowStarts = new int[size + 1];
        rowColumns = new int[rows.length];
        rowPlaces = new int[rows.length];
        transpose();
    }

    /** The numbers that L holds. */
    public long entries() {
        long block = (long) size - split;
        return rows.length + (wideCount - block) * block + block * (block - 1) / 2;
    }

    /**
     * The nodes to order last without looking, since they would make the ordering slow: those with very many neighbours,
     * and positive ones that are already nearly a clique.
     */
    private static boolean[] denseNodes(int[] starts, int[] columns, int positives) {
        boolean[] dense = new boolean[starts.length - 1];
        int[] degree = degrees(starts, columns, positives, dense);
        int least = Math.max(SMALLEST_BLOCK, Arrays.stream(degree).max().orElse(0) / 2);
        long count = Arrays.stream(degree).filter(d -> d >= least).count();
        for (int i = 0; i < positives; i++) {
            dense[i] = degree[i] >= least && count <= 2L * least + 2 && count >= least;
        }
        degree = degrees(starts, columns, dense.length, dense);
        double many = 10 * Math.sqrt(dense.length);
        for (int i = 0; i < dense.length; i++) {
            dense[i] |= degree[i] > many;
        }
        return dense;
    }

    private static int[] degrees(int[] starts, int[] columns, int nodes, boolean[] ignored) {
        int[] degree = new int[nodes];
        for (int i = 0; i < nodes; i++) {
            for (int k = starts[i]; k < starts[i + 1]; k++) {
                if (!ignored[i] && !ignored[columns[k]]) {
                    degree[i]++;
                    degree[columns[k]]++;
                }
            }
        }
        return degree;
    }

    private void arrange(int[] lowerStarts, int[] lowerColumns) {
        int[] rank = new int[size];
        for (int j = 0; j < size; j++) {
            rank[order[j]] = j;
        }
        for (int i = 0; i < size; i++) {
            for (int k = lowerStarts[i]; k < lowerStarts[i + 1]; k++) {
                matrixStarts[Math.min(rank[i], rank[lowerColumns[k]]) + 1]++;
            }
        }
        int[] next = accumulate(matrixStarts);
        for (int i = 0; i < size; i++) {
            for (int k = lowerStarts[i]; k < lowerStarts[i + 1]; k++) {
                int at = next[Math.min(rank[i], rank[lowerColumns[k]])]++;
                matrixRows[at] = Math.max(rank[i], rank[lowerColumns[k]]);
                matrixPlaces[at] = k;
            }
        }
    }

    /** The rows of each column of L: those of the matrix, and those of its children in the elimination tree. */
    private int[][] fill() {
        int[][] below = new int[size][];
        Buckets children = new Buckets(size);
        int[] markedFor = new int[size];
        int[] found = new int[size];
        for (int j = 0; j < size; j++) {
            int count = 0;
            markedFor[j] = j;
            for (int k = matrixStarts[j]; k < matrixStarts[j + 1]; k++) {
                markedFor[matrixRows[k]] = j;
                found[count++] = matrixRows[k];
            }
            for (int child = children.first(j); child >= 0; child = children.after(child)) {
                for (int row : below[child]) {
                    if (markedFor[row] != j) {
                        markedFor[row] = j;
                        found[count++] = row;
                    }
                }
            }
            Arrays.sort(found, 0, count);
            below[j] = Arrays.copyOf(found, count);
            if (count > 0) {
                children.add(j, found[0]);
            }
        }
        return below;
    }

    /** The block grows backwards while each new column is nearly full, and ends before those that do not touch each other. */
    private int firstOfBlock(int[][] below) {
        int first = size;
        int missed = 0;
        for (int j = size - 1; j >= 0 && below[j].length >= BLOCK_FILL * (size - 1 - j); j--) {
            missed = below[j].length == 0 || below[j][0] == j + 1 ? 0 : missed + 1;
            if (missed == 0) {
                first = j;
            } else if (missed > 2) {
                break;
            }
        }
        return size - first < SMALLEST_BLOCK ? size : first;
    }

    private void transpose() {
        for (int row : rows) {
            rowStarts[row + 1]++;
        }
        int[] next = accumulate(rowStarts);
        for (int j = 0; j < split; j++) {
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                int at = next[rows[k]]++;
                rowColumns[at] = j;
                rowPlaces[at] = k;
            }
        }
    }

    /** Turns counts into starts, and returns a copy. */
    private static int[] accumulate(int[] counts) {
        for (int i = 1; i < counts.length; i++) {
            counts[i] += counts[i - 1];
        }
        return counts.clone();
    }
}
