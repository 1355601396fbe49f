package org.feedertwin.flow;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.jspecify.annotations.Nullable;

/**
 * A small network as its loads and devices see it: u = u₀ + Z i, with u the voltage across each port and i the current into it.
 * A port is a pair of nodes that one or more of the {@link Pairs} share.
 *
 * <p>Z is dense, but a product with it is one run of vector instructions, where a substitution is many short chains. Vectors hold
 * the real and imaginary part of each port, and then two zeros that stand for ground.
 */
final class PortImpedance {
    /** It pays while Z has at most this many complex entries for each number in the sparse matrix. */
    private static final double MOST_ENTRIES = 1.5;

    /** By pair: where its port is in a vector, and where ground is. */
    final int[] ports;

    final int[] grounds;

    private final Pairs pairs;
    private final int[] firstPairs;
    private final double[][] columns;

    private PortImpedance(Pairs pairs, int[] ports, int[] firstPairs, LinearNetwork linear, BlockLu factors) {
        this.pairs = pairs;
        this.ports = ports;
        this.firstPairs = firstPairs;
        grounds = new int[ports.length];
        Arrays.fill(grounds, 2 * firstPairs.length);
        columns = new double[2 * firstPairs.length][];
        for (int port = 0; port < firstPairs.length; port++) {
            double[] x = linear.newVector();
            pairs.spread(firstPairs[port], 1, 0, x);
            LinearNetwork.clearGround(x);
            factors.solve(x);
            double[] real = across(x);
            columns[2 * port] = real;
            columns[2 * port + 1] = IntStream.range(0, real.length)
                    .mapToDouble(k -> k % 2 == 0 ? -real[k + 1] : real[k - 1])
                    .toArray();
        }
    }

    /** Null where it would not pay. */
    static @Nullable PortImpedance of(Pairs pairs, LinearNetwork linear, BlockLu factors) {
        Map<List<Integer>, Integer> numbers = new HashMap<>();
        int[] ports = new int[pairs.count()];
        IntStream.Builder firstPairs = IntStream.builder();
        for (int pair = 0; pair < ports.length; pair++) {
            int next = numbers.size();
            ports[pair] = 2 * numbers.computeIfAbsent(List.of(pairs.from[pair], pairs.to[pair]), nodes -> next);
            if (numbers.size() > next) {
                firstPairs.add(pair);
            }
        }
        return (double) numbers.size() * numbers.size() > MOST_ENTRIES * linear.admittance.size()
                ? null
                : new PortImpedance(pairs, ports, firstPairs.build().toArray(), linear, factors);
    }

    /** The ports' voltages, from those of the core. */
    double[] across(double[] x) {
        double[] u = new double[2 * firstPairs.length + 2];
        for (int port = 0; port < firstPairs.length; port++) {
            int pair = firstPairs[port];
            u[2 * port] = x[pairs.from[pair]] - x[pairs.to[pair]];
            u[2 * port + 1] = x[pairs.from[pair] + 1] - x[pairs.to[pair] + 1];
        }
        return u;
    }

    /** Adds Z i. */
    void addDrops(double[] currents, double[] u) {
        BlockMatrix.addMultiples(u, currents, columns, columns.length);
    }

    /** Adds the ports' currents to the core's. */
    void spread(double[] currents, double[] core) {
        for (int port = 0; port < firstPairs.length; port++) {
            pairs.spread(firstPairs[port], currents[2 * port], currents[2 * port + 1], core);
        }
        LinearNetwork.clearGround(core);
    }

    /** The change of every port's voltage for this power into one pair, with all other currents as they are. */
    void addResponse(int pair, double kw, double kvar, double[] u, double[] change) {
        int at = ports[pair];
        double squared = u[at] * u[at] + u[at + 1] * u[at + 1];
        BlockMatrix.addMultiple(change, (kw * u[at] + kvar * u[at + 1]) / squared, columns[at]);
        BlockMatrix.addMultiple(change, (kw * u[at + 1] - kvar * u[at]) / squared, columns[at + 1]);
    }
}
