package org.feedertwin.flow.sparse;

/** A real matrix on a {@link BlockPattern}, filled by adding to its entries. */
public final class BlockMatrix {
    final BlockPattern pattern;
    final double[] values;

    public BlockMatrix(BlockPattern pattern) {
        this(pattern, new double[pattern.firstValue[pattern.blocks()]]);
    }

    BlockMatrix(BlockPattern pattern, double[] values) {
        this.pattern = pattern;
        this.values = values;
    }

    public BlockMatrix copy() {
        return new BlockMatrix(pattern, values.clone());
    }

    public void add(int row, int column, double value) {
        values[pattern.slot(row, column)] += value;
    }

    /** Adds [a b; c d] at two rows of one block and two columns of one block. */
    public void add(int row, int column, double a, double b, double c, double d) {
        int upper = pattern.slot(row, column);
        int lower = pattern.slot(row + 1, column);
        values[upper] += a;
        values[upper + 1] += b;
        values[lower] += c;
        values[lower + 1] += d;
    }

    /** Adds the product with a complex number, where real and imaginary parts alternate. */
    public void addComplex(int row, int column, double re, double im) {
        add(row, column, re, -im, im, re);
    }

    /** The matrix plus its transpose. */
    public BlockMatrix plusTranspose() {
        double[] sum = new double[values.length];
        for (int k = 0; k < pattern.blocks(); k++) {
            int s = pattern.size(k);
            int width = s + pattern.laterColumns[k].length;
            int upper = pattern.firstValue[k];
            for (int i = 0; i < s; i++) {
                for (int j = 0; j < width; j++) {
                    int here = upper + i * width + j;
                    int mirror = j < s ? upper + j * width + i : upper + s * width + (j - s) * s + i;
                    sum[here] = values[here] + values[mirror];
                    sum[mirror] = sum[here];
                }
            }
        }
        return new BlockMatrix(pattern, sum);
    }

    /** The product with x, in an array as long as x. */
    public double[] times(double[] x) {
        double[] y = new double[x.length];
        for (int k = 0; k < pattern.blocks(); k++) {
            int first = pattern.firstRow[k];
            int end = pattern.firstRow[k + 1];
            int[] later = pattern.laterColumns[k];
            int at = pattern.firstValue[k];
            for (int i = first; i < end; i++) {
                double sum = 0;
                for (int j = first; j < end; j++) {
                    sum += values[at++] * x[j];
                }
                for (int j : later) {
                    sum += values[at++] * x[j];
                }
                y[i] += sum;
            }
            for (int i : later) {
                double sum = 0;
                for (int j = first; j < end; j++) {
                    sum += values[at++] * x[j];
                }
                y[i] += sum;
            }
        }
        return y;
    }

    /** The product with many vectors at once; {@code x[row]} holds that row of each. */
    public double[][] times(double[][] x) {
        double[][] y = new double[x.length][x[0].length];
        for (int k = 0; k < pattern.blocks(); k++) {
            int first = pattern.firstRow[k];
            int end = pattern.firstRow[k + 1];
            int at = pattern.firstValue[k];
            for (int i = first; i < end; i++) {
                for (int j = first; j < end; j++) {
                    addMultiple(y[i], values[at++], x[j]);
                }
                for (int j : pattern.laterColumns[k]) {
                    addMultiple(y[i], values[at++], x[j]);
                }
            }
            for (int i : pattern.laterColumns[k]) {
                for (int j = first; j < end; j++) {
                    addMultiple(y[i], values[at++], x[j]);
                }
            }
        }
        return y;
    }

    /** How many numbers it holds, which is about the work of one product or substitution. */
    public int size() {
        return values.length;
    }

    /** Adds a multiple of each of the first rows, four at a time so that the sum is read and written less often. */
    public static void addMultiples(double[] sum, double[] factors, double[][] rows, int count) {
        int k = 0;
        for (; k + 4 <= count; k += 4) {
            addFour(sum, factors, rows, k);
        }
        for (; k < count; k++) {
            addMultiple(sum, factors[k], rows[k]);
        }
    }

    private static void addFour(double[] sum, double[] factors, double[][] rows, int k) {
        double a = factors[k];
        double b = factors[k + 1];
        double c = factors[k + 2];
        double d = factors[k + 3];
        double[] first = rows[k];
        double[] second = rows[k + 1];
        double[] third = rows[k + 2];
        double[] fourth = rows[k + 3];
        for (int i = 0; i < sum.length; i++) {
            sum[i] += a * first[i] + b * second[i] + c * third[i] + d * fourth[i];
        }
    }

    /** Adds a multiple of one row to another. */
    public static void addMultiple(double[] sum, double factor, double[] row) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] += factor * row[i];
        }
    }
}
