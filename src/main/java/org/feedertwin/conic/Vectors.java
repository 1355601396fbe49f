package org.feedertwin.conic;

/** Arithmetic on plain arrays. */
final class Vectors {
    private Vectors() {}

    /** Over the length of u; v may be longer. */
    static double dot(double[] u, double[] v) {
        double sum = 0;
        for (int i = 0; i < u.length; i++) {
            sum += u[i] * v[i];
        }
        return sum;
    }

    /** The largest magnitude, or NaN if there is one. */
    static double largest(double[] v) {
        double largest = 0;
        for (double value : v) {
            largest = Math.max(largest, Math.abs(value));
        }
        return largest;
    }

    /** Adds factor·v to u, over the length of u. */
    static void add(double[] u, double factor, double[] v) {
        for (int i = 0; i < u.length; i++) {
            u[i] += factor * v[i];
        }
    }
}
