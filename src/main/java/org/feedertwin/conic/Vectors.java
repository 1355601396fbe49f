package org.feedertwin.conic;

/** Arithmetic on plain arrays. */
public final class Vectors {
    private Vectors() {}

    /** Over the length of u; v may be longer. */
    public static double dot(double[] u, double[] v) {
        double sum = 0;
        for (int i = 0; i < u.length; i++) {
            sum += u[i] * v[i];
        }
        return sum;
    }

    /** The largest magnitude, or NaN if there is one. */
    static double largest(double[] v) {
        return largest(v, 0, v.length);
    }

    static double largest(double[] v, int from, int to) {
        // Magnitudes are ordered as their bits are, NaN above all, and integers compare much faster.
        long largest = 0;
        for (int i = from; i < to; i++) {
            largest = Math.max(largest, Double.doubleToRawLongBits(v[i]) & Long.MAX_VALUE);
        }
        return Double.longBitsToDouble(largest);
    }

    static void multiply(double[] v, double factor) {
        for (int i = 0; i < v.length; i++) {
            v[i] *= factor;
        }
    }

    /** Adds factor·v to u, over the length of u. */
    static void add(double[] u, double factor, double[] v) {
        for (int i = 0; i < u.length; i++) {
            u[i] += factor * v[i];
        }
    }
}
