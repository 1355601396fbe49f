package org.feedertwin.flow;

/**
 * Anderson's acceleration of an iteration x ← g(x).
 *
 * <p>With f the change that a step makes, and Δf and Δg the differences between successive steps, it finds the weights
 * γ that minimise |f − Σ γ Δf|, and goes on from g − Σ γ Δg. The Δf are kept orthonormal, so each weight is one dot
 * product. A feeder's error has few slow modes, about two a phase, and this removes them as GMRES would.
 */
final class Anderson {
    private static final int DEPTH = 12;
    /** A difference that adds less than this share to those before it is mostly rounding. */
    private static final double LEAST_NEW_SHARE = 1e-6;

    private final double[][] changeDifferences = new double[DEPTH][];
    private final double[][] valueDifferences = new double[DEPTH][];
    private int count;
    private double[] lastChange;
    private double[] lastValue;

    /** Starts from a plain step, which gave {@code value} by making {@code change}. */
    Anderson(double[] change, double[] value) {
        lastChange = change.clone();
        lastValue = value.clone();
    }

    /** Takes in the next step, and replaces its value by a better one. */
    void improve(double[] change, double[] value) {
        add(difference(change, lastChange), difference(value, lastValue));
        lastChange = change.clone();
        lastValue = value.clone();
        for (int k = 0; k < count; k++) {
            subtract(value, dot(changeDifferences[k], change), valueDifferences[k]);
        }
    }

    private void add(double[] change, double[] value) {
        count = count == DEPTH ? 0 : count;
        double whole = Math.sqrt(dot(change, change));
        for (int k = 0; k < count; k++) {
            double overlap = dot(changeDifferences[k], change);
            subtract(change, overlap, changeDifferences[k]);
            subtract(value, overlap, valueDifferences[k]);
        }
        double size = Math.sqrt(dot(change, change));
        if (size > LEAST_NEW_SHARE * whole) {
            changeDifferences[count] = scaled(change, 1 / size);
            valueDifferences[count++] = scaled(value, 1 / size);
        }
    }

    /** In the storage of {@code earlier}. */
    private static double[] difference(double[] later, double[] earlier) {
        for (int i = 0; i < later.length; i++) {
            earlier[i] = later[i] - earlier[i];
        }
        return earlier;
    }

    private static double[] scaled(double[] vector, double factor) {
        for (int i = 0; i < vector.length; i++) {
            vector[i] *= factor;
        }
        return vector;
    }

    private static void subtract(double[] target, double factor, double[] vector) {
        for (int i = 0; i < target.length; i++) {
            target[i] -= factor * vector[i];
        }
    }

    private static double dot(double[] a, double[] b) {
        double real = 0;
        double imaginary = 0;
        for (int i = 0; i < a.length; i += 2) {
            real += a[i] * b[i];
            imaginary += a[i + 1] * b[i + 1];
        }
        return real + imaginary;
    }
}
