package org.feedertwin.conic;

import java.util.Arrays;

/**
 * The product of a program's cones, with the Nesterov–Todd scaling of the present iterate.
 *
 * <p>A vector has one place for each row, and is in one of three frames. The <i>program's</i> frame holds s and z. In the
 * <i>diagonal</i> frame, reached by the orthogonal Q = G·H of {@link SecondOrderCone}, the scaling W is the diagonal of
 * {@link #weights}. In the <i>scaled</i> frame s and z meet at λ = W·z = W⁻ᵀ·s. Equalities have the weight 0.
 */
final class Cones {
    /** A pair is well centred if its product is within this factor of the target. */
    private static final double BAND = 3;

    final double[] weights;
    final double[] mirror;
    final double[] lambda;

    private final int firstInequality;
    private final int firstCone;
    private final int[] starts;
    private final int count;

    Cones(ConeProgram program) {
        firstInequality = program.equalities();
        starts = program.coneStarts;
        firstCone = starts[0];
        count = starts.length - 1;
        weights = new double[program.rows()];
        mirror = new double[program.rows()];
        lambda = new double[program.rows()];
        Arrays.fill(weights, firstInequality, weights.length, 1);
    }

    /** The number of complementary pairs. */
    int degree() {
        return firstCone - firstInequality + count;
    }

    /** Takes the scaling of a new iterate, or returns false if that is not strictly inside the cones. */
    boolean scale(double[] s, double[] z) {
        for (int i = firstInequality; i < firstCone; i++) {
            if (!(s[i] > 0 && z[i] > 0)) {
                return false;
            }
            weights[i] = Math.sqrt(s[i] / z[i]);
        }
        for (int k = 0; k < count; k++) {
            if (!SecondOrderCone.scale(s, z, weights, mirror, starts[k], starts[k + 1])) {
                return false;
            }
        }
        System.arraycopy(z, 0, lambda, 0, z.length);
        toDiagonal(lambda);
        diagonalToScaled(lambda);
        return true;
    }

    /** v ← Q·v. */
    void toDiagonal(double[] v) {
        for (int k = 0; k < count; k++) {
            SecondOrderCone.reflect(mirror, v, starts[k], starts[k + 1]);
            SecondOrderCone.mix(v, starts[k], starts[k] + 1);
        }
    }

    /** v ← Qᵀ·v. */
    void fromDiagonal(double[] v) {
        for (int k = 0; k < count; k++) {
            SecondOrderCone.mix(v, starts[k], starts[k] + 1);
            SecondOrderCone.reflect(mirror, v, starts[k], starts[k + 1]);
        }
    }

    /** Takes a vector like z from the diagonal frame to the scaled one. */
    void diagonalToScaled(double[] v) {
        weigh(v);
        mix(v);
    }

    /** Takes a vector like s from the scaled frame to the diagonal one. */
    void scaledToDiagonal(double[] v) {
        mix(v);
        weigh(v);
    }

    private void weigh(double[] v) {
        for (int i = 0; i < v.length; i++) {
            v[i] *= weights[i];
        }
    }

    private void mix(double[] v) {
        for (int k = 0; k < count; k++) {
            SecondOrderCone.mix(v, starts[k], starts[k] + 1);
        }
    }

    /** out ← λ + λ⁻¹∘(ds∘dz − target·e): how far the scaled step must go to centre the iterate at the target. */
    void centring(double[] ds, double[] dz, double target, double[] out) {
        for (int i = firstInequality; i < firstCone; i++) {
            out[i] = (ds[i] * dz[i] - target) / lambda[i];
        }
        for (int k = 0; k < count; k++) {
            SecondOrderCone.multiply(ds, dz, out, starts[k], starts[k + 1]);
            out[starts[k]] -= target;
            SecondOrderCone.divide(out, lambda, starts[k], starts[k + 1]);
        }
        Vectors.add(out, 1, lambda);
    }

    /** Changes the centring so that, after a step of this length, each pair's product is near the target. Overwrites ds and dz. */
    void recentre(double[] ds, double[] dz, double length, double target, double[] centring) {
        for (int i = firstInequality; i < ds.length; i++) {
            ds[i] = lambda[i] + length * ds[i];
            dz[i] = lambda[i] + length * dz[i];
        }
        for (int i = firstInequality; i < firstCone; i++) {
            centring[i] -= shortfall(ds[i] * dz[i], target) / lambda[i];
        }
        for (int k = 0; k < count; k++) {
            int from = starts[k];
            int to = starts[k + 1];
            SecondOrderCone.multiply(ds, dz, ds, from, to);
            // The product's eigenvalues are its head plus and minus its tail's norm.
            double tail = SecondOrderCone.tailNorm(ds, from, to);
            double upper = shortfall(ds[from] + tail, target);
            double lower = shortfall(ds[from] - tail, target);
            ds[from] = (upper + lower) / 2;
            for (int i = from + 1; i < to; i++) {
                ds[i] *= tail > 0 ? (upper - lower) / (2 * tail) : 0;
            }
            SecondOrderCone.divide(ds, lambda, from, to);
            for (int i = from; i < to; i++) {
                centring[i] -= ds[i];
            }
        }
    }

    /** What brings a product within the band around the target. A large one is cut by no more than the band's top. */
    private static double shortfall(double product, double target) {
        if (product < target / BAND) {
            return target / BAND - product;
        }
        return product > target * BAND ? -Math.min(target * BAND, product - target * BAND) : 0;
    }

    /** The reciprocal of the longest step from λ along a scaled direction; 0 if there is no limit. */
    double reciprocalStep(double[] direction) {
        double reciprocal = 0;
        for (int i = firstInequality; i < firstCone; i++) {
            if (-direction[i] > reciprocal * lambda[i]) {
                reciprocal = -direction[i] / lambda[i];
            }
        }
        for (int k = 0; k < count; k++) {
            reciprocal =
                    Math.max(reciprocal, SecondOrderCone.reciprocalStep(lambda, direction, starts[k], starts[k + 1]));
        }
        return reciprocal;
    }

    /** Adds a multiple of e to v, so that it stands well inside every cone. */
    void shiftInside(double[] v) {
        double least = Double.POSITIVE_INFINITY;
        double total = 0;
        for (int i = firstInequality; i < firstCone; i++) {
            least = Math.min(least, v[i]);
            total += Math.max(0, v[i]);
        }
        for (int k = 0; k < count; k++) {
            double margin = v[starts[k]] - SecondOrderCone.tailNorm(v, starts[k], starts[k + 1]);
            least = Math.min(least, margin);
            total += Math.max(0, margin);
        }
        double wanted = Math.max(Math.max(1, -1e-8 * least), 0.1 * total / Math.max(1, degree()));
        double shift = Math.max(0, wanted - least);
        for (int i = firstInequality; i < firstCone; i++) {
            v[i] += shift;
        }
        for (int k = 0; k < count; k++) {
            v[starts[k]] += shift;
        }
    }
}
