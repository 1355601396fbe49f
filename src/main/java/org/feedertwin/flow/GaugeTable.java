package org.feedertwin.flow;

import java.util.Arrays;
import org.feedertwin.network.Complex;

/** The complex coefficients of every gauge on the rows of the whole, stored gauge after gauge. */
final class GaugeTable {
    private int[] ends = new int[16];
    private int[] rows = new int[16];
    private double[] coefficients = new double[32];
    private int gauges;
    private int terms;

    /** Adds a term to the gauge that is being written. */
    void term(int row, double re, double im) {
        if (terms == rows.length) {
            rows = Arrays.copyOf(rows, 2 * terms);
            coefficients = Arrays.copyOf(coefficients, 4 * terms);
        }
        rows[terms] = row;
        coefficients[2 * terms] = re;
        coefficients[2 * terms++ + 1] = im;
    }

    /** Ends the gauge that is being written, and returns its number. */
    int close() {
        if (gauges + 1 == ends.length) {
            ends = Arrays.copyOf(ends, 2 * ends.length);
        }
        ends[++gauges] = terms;
        return gauges - 1;
    }

    int size() {
        return gauges;
    }

    /** @param firstRow the row of the whole at which x begins */
    Complex phasor(int gauge, double[] x, int firstRow) {
        double re = 0;
        double im = 0;
        for (int t = ends[gauge]; t < ends[gauge + 1]; t++) {
            int row = rows[t] - firstRow;
            re += coefficients[2 * t] * x[row] - coefficients[2 * t + 1] * x[row + 1];
            im += coefficients[2 * t] * x[row + 1] + coefficients[2 * t + 1] * x[row];
        }
        return new Complex(re, im);
    }

    /** The sizes of the first gauges, from the voltages of the whole. */
    double[] sizes(int count, double[] x) {
        double[] sizes = new double[count];
        for (int gauge = 0, t = 0; gauge < count; gauge++) {
            double re = 0;
            double im = 0;
            for (int end = ends[gauge + 1]; t < end; t++) {
                re += coefficients[2 * t] * x[rows[t]] - coefficients[2 * t + 1] * x[rows[t] + 1];
                im += coefficients[2 * t] * x[rows[t] + 1] + coefficients[2 * t + 1] * x[rows[t]];
            }
            sizes[gauge] = Math.sqrt(re * re + im * im);
        }
        return sizes;
    }

    /** Adds the weights of the real function Re(conj(direction) phasor), and returns the first row that it touches. */
    int addWeights(int gauge, Complex direction, double[] weights) {
        int first = Integer.MAX_VALUE;
        for (int t = ends[gauge]; t < ends[gauge + 1]; t++) {
            weights[rows[t]] += coefficients[2 * t] * direction.re() + coefficients[2 * t + 1] * direction.im();
            weights[rows[t] + 1] += coefficients[2 * t] * direction.im() - coefficients[2 * t + 1] * direction.re();
            first = Math.min(first, rows[t]);
        }
        LinearNetwork.clearGround(weights);
        return first;
    }
}
