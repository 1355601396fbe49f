package org.feedertwin.conic.ldl;

/**
 * Dense vectors of one length. Each is an array of its own, since the JIT compiler vectorises a loop only if every array
 * in it has the same index.
 */
final class Tails {
    private final double[][] vectors;

    Tails(int count, int length) {
        vectors = new double[count][length];
    }

    double[] get(int index) {
        return vectors[index];
    }

    /** Subtracts a multiple of one vector from the target, from a place on. */
    void subtract(double[] target, double factor, int index, int from) {
        double[] vector = vectors[index];
        for (int i = from; i < target.length; i++) {
            target[i] -= factor * vector[i];
        }
    }

    /** Subtracts multiples of the first {@code count} vectors from the target, from a place on. */
    void subtractFirst(double[] target, double[] factors, int count, int from) {
        int index = 0;
        for (; index + 4 <= count; index += 4) {
            subtractFour(target, factors, index, from);
        }
        for (; index < count; index++) {
            subtract(target, factors[index], index, from);
        }
    }

    private void subtractFour(double[] target, double[] factors, int first, int from) {
        double[] v0 = vectors[first];
        double[] v1 = vectors[first + 1];
        double[] v2 = vectors[first + 2];
        double[] v3 = vectors[first + 3];
        double f0 = factors[first];
        double f1 = factors[first + 1];
        double f2 = factors[first + 2];
        double f3 = factors[first + 3];
        for (int i = from; i < target.length; i++) {
            target[i] -= f0 * v0[i] + f1 * v1[i] + f2 * v2[i] + f3 * v3[i];
        }
    }

    /** With four sums, so that no addition waits for the one before. */
    double dot(int index, double[] other, int from) {
        double[] vector = vectors[index];
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = from;
        for (; i < other.length - 3; i += 4) {
            s0 += vector[i] * other[i];
            s1 += vector[i + 1] * other[i + 1];
            s2 += vector[i + 2] * other[i + 2];
            s3 += vector[i + 3] * other[i + 3];
        }
        for (; i < other.length; i++) {
            s0 += vector[i] * other[i];
        }
        return s0 + s1 + s2 + s3;
    }
}
