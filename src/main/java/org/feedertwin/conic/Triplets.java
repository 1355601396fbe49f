package org.feedertwin.conic;

import java.util.Arrays;

/** A growing list of matrix entries in any order, which may repeat a position. */
final class Triplets {
    private int[] rows = new int[16];
    private int[] columns = new int[16];
    private double[] values = new double[16];
    private int size;

    void add(int row, int column, double value) {
        if (size == rows.length) {
            rows = Arrays.copyOf(rows, 2 * size);
            columns = Arrays.copyOf(columns, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
        }
        rows[size] = row;
        columns[size] = column;
        values[size++] = value;
    }

    /** The blocks one below the other, block k taking heights[k] rows, with repeated positions summed. */
    static SparseRows stack(int width, int[] heights, Triplets... blocks) {
        int height = Arrays.stream(heights).sum();
        int[] starts = new int[height + 1];
        int top = 0;
        for (int b = 0; b < blocks.length; b++) {
            for (int k = 0; k < blocks[b].size; k++) {
                starts[top + blocks[b].rows[k] + 1]++;
            }
            top += heights[b];
        }
        for (int row = 0; row < height; row++) {
            starts[row + 1] += starts[row];
        }
        int[] next = starts.clone();
        int[] columns = new int[starts[height]];
        double[] values = new double[starts[height]];
        top = 0;
        for (int b = 0; b < blocks.length; b++) {
            for (int k = 0; k < blocks[b].size; k++) {
                int at = next[top + blocks[b].rows[k]]++;
                columns[at] = blocks[b].columns[k];
                values[at] = blocks[b].values[k];
            }
            top += heights[b];
        }
        return merged(width, starts, columns, values);
    }

    private static SparseRows merged(int width, int[] starts, int[] columns, double[] values) {
        int[] lastAt = new int[width];
        Arrays.fill(lastAt, -1);
        int size = 0;
        int from = 0;
        for (int row = 0; row + 1 < starts.length; row++) {
            int to = starts[row + 1];
            for (int k = from; k < to; k++) {
                if (lastAt[columns[k]] >= starts[row]) {
                    values[lastAt[columns[k]]] += values[k];
                } else {
                    lastAt[columns[k]] = size;
                    columns[size] = columns[k];
                    values[size++] = values[k];
                }
            }
            from = to;
            starts[row + 1] = size;
        }
        return size == columns.length
                ? new SparseRows(starts, columns, values)
                : new SparseRows(starts, Arrays.copyOf(columns, size), Arrays.copyOf(values, size));
    }
}
