package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ProgramBuilder;

/** A convex, piecewise linear function of one move that is zero at no move: the lower hull of some samples. */
final class ConvexPieces {

    private static final double SAME_SLOPE = 1e-7;

    private final NavigableMap<Double, Double> samples = new TreeMap<>(Map.of(0.0, 0.0));

    /** Samples at the same move add up, as those of a site's devices do. */
    void add(double move, double value) {
        if (move != 0) {
            samples.merge(move, value, Double::sum);
        }
    }

    boolean isZero() {
        return samples.values().stream().allMatch(value -> Math.abs(value) < 1e-12);
    }

    /** The function as an expression in a program that minimises it. */
    Affine in(ProgramBuilder program, int move) {
        List<Map.Entry<Double, Double>> hull = new ArrayList<>();
        for (Map.Entry<Double, Double> next : samples.entrySet()) {
            while (hull.size() > 1
                    && slope(hull.get(hull.size() - 2), hull.get(hull.size() - 1))
                            > slope(hull.get(hull.size() - 1), next) - SAME_SLOPE) {
                hull.remove(hull.size() - 1);
            }
            hull.add(next);
        }
        if (hull.size() < 3) {
            return Affine.of(move, hull.size() == 2 ? slope(hull.get(0), hull.get(1)) : 0);
        }
        double[] atZero = new double[hull.size() - 1];
        Arrays.setAll(
                atZero,
                k -> hull.get(k).getValue()
                        - slope(hull.get(k), hull.get(k + 1)) * hull.get(k).getKey());
        double offset = Arrays.stream(atZero).max().orElseThrow();
        int value = program.variable();
        for (int k = 0; k < atZero.length; k++) {
            program.atMost(Affine.of(move, slope(hull.get(k), hull.get(k + 1))).plus(value, -1), offset - atZero[k]);
        }
        return Affine.of(value);
    }

    private static double slope(Map.Entry<Double, Double> from, Map.Entry<Double, Double> to) {
        return (to.getValue() - from.getValue()) / (to.getKey() - from.getKey());
    }
}
