package org.feedertwin.conic;

/**
 * The algebra of one second-order cone {(v₀, v₁): v₀ ≥ ‖v₁‖}, whose vectors occupy the places {@code from} up to {@code
 * to} of an array.
 *
 * <p>Its Jordan product is u∘v = (uᵀv, u₀v₁ + v₀u₁), with the identity e = (1, 0), and det v = v₀² − ‖v₁‖². The
 * Nesterov–Todd scaling of a pair s, z is kept by its eigenvalues and eigenvectors, as W = G·diag(w)·G·H: the reflection
 * H turns the scaling point's tail onto the first axis, and G mixes the first two places into their sum and difference.
 * Near the optimum W² has a condition of 1e16, and only in this form do its small eigenvalues survive rounding.
 */
final class SecondOrderCone {
    private static final double ROOT_HALF = Math.sqrt(0.5);

    private SecondOrderCone() {}

    static double tailNorm(double[] v, int from, int to) {
        double sum = 0;
        for (int i = from + 1; i < to; i++) {
            sum += v[i] * v[i];
        }
        return Math.sqrt(sum);
    }

    private static double det(double[] v, int from, int to) {
        double tail = tailNorm(v, from, to);
        return (v[from] - tail) * (v[from] + tail);
    }

    /**
     * Finds the scaling: its eigenvalues, and the mirror m of H = I − m·mᵀ.
     *
     * @return false if rounding has put s or z on the boundary
     */
    static boolean scale(double[] s, double[] z, double[] weights, double[] mirror, int from, int to) {
        double sSize = Math.sqrt(det(s, from, to));
        double zSize = Math.sqrt(det(z, from, to));
        if (!(sSize > 0 && zSize > 0)) {
            return false;
        }
        double perS = 1 / sSize;
        double perZ = 1 / zSize;
        double product = s[from] * z[from];
        for (int i = from + 1; i < to; i++) {
            product += s[i] * z[i];
            mirror[i] = s[i] * perS - z[i] * perZ;
        }
        double length = tailNorm(mirror, from, to);
        double tail = length / Math.sqrt(2 + 2 * Math.max(1, product * perS * perZ));
        double stretch = Math.sqrt(1 + tail * tail) + tail;
        double size = Math.sqrt(sSize * perZ);
        // H sends the tail to whichever end of the first axis is farther, which avoids cancellation.
        boolean toNegative = mirror[from + 1] > 0;
        mirror[from + 1] += toNegative ? length : -length;
        double norm = length > 0 ? 1 / Math.sqrt(length * Math.abs(mirror[from + 1])) : 0;
        for (int i = from + 1; i < to; i++) {
            mirror[i] *= norm;
            weights[i] = size;
        }
        weights[toNegative ? from + 1 : from] = size * stretch;
        weights[toNegative ? from : from + 1] = size / stretch;
        return true;
    }

    /** v ← H·v. */
    static void reflect(double[] mirror, double[] v, int from, int to) {
        double along = 0;
        for (int i = from + 1; i < to; i++) {
            along += mirror[i] * v[i];
        }
        for (int i = from + 1; i < to; i++) {
            v[i] -= along * mirror[i];
        }
    }

    /** v ← G·v, for a vector whose first two places are those given. */
    static void mix(double[] v, int first, int second) {
        double sum = ROOT_HALF * (v[first] + v[second]);
        v[second] = ROOT_HALF * (v[first] - v[second]);
        v[first] = sum;
    }

    /** out ← u∘v. */
    static void multiply(double[] u, double[] v, double[] out, int from, int to) {
        double head = u[from] * v[from];
        for (int i = from + 1; i < to; i++) {
            head += u[i] * v[i];
            out[i] = u[from] * v[i] + v[from] * u[i];
        }
        out[from] = head;
    }

    /** Replaces v by the solution y of u∘y = v. */
    static void divide(double[] v, double[] u, int from, int to) {
        double head = u[from] * v[from];
        double det = u[from] * u[from];
        for (int i = from + 1; i < to; i++) {
            head -= u[i] * v[i];
            det -= u[i] * u[i];
        }
        head /= det;
        double perHead = 1 / u[from];
        for (int i = from + 1; i < to; i++) {
            v[i] = (v[i] - head * u[i]) * perHead;
        }
        v[from] = head;
    }

    /** The reciprocal of the longest step from u along d that stays in the cone; not positive if every step does. */
    static double reciprocalStep(double[] u, double[] d, int from, int to) {
        double uu = u[from] * u[from];
        double ud = u[from] * d[from];
        double dd = d[from] * d[from];
        for (int i = from + 1; i < to; i++) {
            uu -= u[i] * u[i];
            ud -= u[i] * d[i];
            dd -= d[i] * d[i];
        }
        return (Math.sqrt(Math.max(0, ud * ud - uu * dd)) - ud) / uu;
    }
}
