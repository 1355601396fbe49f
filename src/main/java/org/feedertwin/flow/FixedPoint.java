package org.feedertwin.flow;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;
import org.jspecify.annotations.Nullable;

/**
 * The current-injection iteration: x = Y^-1 (source currents - currents drawn at the last x).
 *
 * <p>Y is factored once for the feeder, so a step costs one substitution. The error shrinks each step by about the
 * largest voltage drop, which suits distribution feeders. Where that is over a tenth, {@link Anderson} halves the steps
 * needed; when the error hardly shrinks, {@link Newton} takes over.
 */
final class FixedPoint {
    private static final int MAX_STEPS = 60;
    private static final int PATIENT_STEPS = 8;
    private static final double FAST_RATE = 0.1;
    private static final double SLOW_RATE = 0.75;

    final @Nullable PortImpedance ports;

    private final LinearNetwork linear;
    private final Pairs pairs;
    private final int[] anchored;
    private final BlockLu factors;
    private final double[] start;

    /**
     * @param bare the factors of the network's own admittance
     * @param lasting whether it will be solved often enough to pay for a {@link PortImpedance}
     */
    FixedPoint(LinearNetwork linear, Pairs pairs, BlockLu bare, boolean lasting) {
        this.linear = linear;
        this.pairs = pairs;
        anchored = IntStream.range(0, pairs.count())
                .filter(pair -> pairs.anchor[pair].absSquared() > 0)
                .toArray();
        if (anchored.length == 0) {
            factors = bare;
        } else {
            BlockMatrix matrix = linear.admittance.copy();
            for (int pair : anchored) {
                Complex y = pairs.anchor[pair];
                pairs.stamp(pair, matrix, linear.layout.core.rows(), y.re(), -y.im(), y.im(), y.re());
            }
            factors = BlockLu.factor(matrix);
        }
        start = linear.sourceCurrents.clone();
        factors.solve(start);
        ports = lasting && anchored.length == 0 ? PortImpedance.of(pairs, linear, factors) : null;
    }

    /** The voltages with next to no load. */
    double[] coldStart(double sourceScale) {
        double[] x = new double[start.length];
        Arrays.setAll(x, row -> start[row] * sourceScale);
        return x;
    }

    /** Iterates in place, and returns the number of steps, or -1 if it gave up. */
    int solve(Demand demand, double sourceScale, double[] x) {
        int steps = ports == null ? -1 : solveAtPorts(ports, demand, sourceScale, x);
        return steps < 0 ? solveAtCore(demand, sourceScale, x) : steps;
    }

    /** The same steps on the ports alone, and one substitution at the end. If they are slow, x is left as it was. */
    private int solveAtPorts(PortImpedance dense, Demand demand, double sourceScale, double[] x) {
        double[] open = dense.across(start);
        double[] u = dense.across(x);
        double[] next = new double[u.length];
        double[] currents = new double[u.length];
        for (int step = 1; step <= MAX_STEPS; step++) {
            Arrays.fill(currents, 0);
            demand.addCurrents(dense.ports, dense.grounds, u, -1, currents);
            for (int k = 0; k < u.length; k++) {
                next[k] = open[k] * sourceScale;
            }
            dense.addDrops(currents, next);
            double squares = 0;
            for (int k = 0; k < u.length; k++) {
                squares += (next[k] - u[k]) * (next[k] - u[k]);
                u[k] = next[k];
            }
            if (Math.sqrt(squares) <= PowerFlow.TOLERANCE_PU) {
                for (int row = 0; row < x.length; row++) {
                    x[row] = linear.sourceCurrents[row] * sourceScale;
                }
                dense.spread(currents, x);
                factors.solve(x);
                return step;
            }
        }
        return -1;
    }

    private int solveAtCore(Demand demand, double sourceScale, double[] x) {
        double[] next = new double[x.length];
        double[] changes = new double[2 * pairs.count()];
        double lastChange = Double.POSITIVE_INFINITY;
        Anderson anderson = null;
        for (int step = 1; step <= MAX_STEPS; step++) {
            for (int row = 0; row < next.length; row++) {
                next[row] = linear.sourceCurrents[row] * sourceScale;
            }
            for (int pair : anchored) {
                Complex current = pairs.across(pair, x).times(pairs.anchor[pair]);
                pairs.spread(pair, current.re(), current.im(), next);
            }
            demand.addCurrents(x, -1, next);
            factors.solve(next);
            double change = largestChange(pairs, x, next, changes);
            System.arraycopy(next, 0, x, 0, x.length);
            if (change <= PowerFlow.TOLERANCE_PU) {
                return step;
            }
            if (!Double.isFinite(change) || (step > PATIENT_STEPS && change > SLOW_RATE * lastChange)) {
                break;
            }
            if (anderson != null) {
                anderson.improve(changes, x);
            } else if (isWorthAccelerating(change / lastChange)) {
                anderson = new Anderson(changes, x);
            }
            lastChange = change;
        }
        return -1;
    }

    /** Anchored loads jump, so there may be several solutions, and the plain steps lead to the one that OpenDSS finds. */
    private boolean isWorthAccelerating(double rate) {
        return anchored.length == 0 && rate > FAST_RATE && rate < SLOW_RATE;
    }

    /** Measured across pairs, because rounding moves the common voltage of an island that has no ground. */
    static double largestChange(Pairs pairs, double[] before, double[] after) {
        return largestChange(pairs, before, after, new double[2 * pairs.count()]);
    }

    private static double largestChange(Pairs pairs, double[] before, double[] after, double[] changes) {
        double largest = 0;
        double sum = 0;
        for (int pair = 0; pair < pairs.count(); pair++) {
            int a = pairs.from[pair];
            int b = pairs.to[pair];
            double re = after[a] - after[b] - (before[a] - before[b]);
            double im = after[a + 1] - after[b + 1] - (before[a + 1] - before[b + 1]);
            changes[2 * pair] = re;
            changes[2 * pair + 1] = im;
            double squared = re * re + im * im;
            sum += squared;
            if (squared > largest) {
                largest = squared;
            }
        }
        return Double.isFinite(sum) ? Math.sqrt(largest) : Double.NaN;
    }
}
