package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;

/**
 * The pairs of nodes that loads, generators and devices draw current across. Together these are the <em>units</em>,
 * numbered in that order. Only pairs that have a supply are listed, and rows are those of the core.
 */
final class Pairs {
    /** A pair with less than this at no load has no supply. */
    private static final double DEAD_PU = 0.05;

    final int firstGenerator;
    final int firstDevice;
    /** The pairs of unit k are those from {@code first[k]} up to {@code first[k + 1]}. */
    final int[] first;

    final int[] from;
    final int[] to;
    /** The part of its unit's power that a pair carries. */
    final double[] share;
    /** The per-unit voltage of the bus at which the unit's response is at one. */
    final double[] ratedPu;
    /**
     * A load between two islands, such as a star with no neutral, is all that fixes their voltages. This part of its
     * admittance goes into the matrix of the fixed-point iteration. So does every load's rated admittance where some
     * load's power jumps with its voltage: there are then several solutions, and this iteration, which is OpenDSS's,
     * finds the one that OpenDSS finds. It is zero for other pairs.
     */
    final Complex[] anchor;

    /** @param noLoad the voltages of the whole with no unit connected */
    Pairs(Feeder feeder, LinearNetwork linear, double[] noLoad) {
        Layout layout = linear.layout;
        List<Connection> connections = connections(feeder);
        firstGenerator = feeder.network().loads().size();
        firstDevice = firstGenerator + feeder.network().generators().size();
        first = new int[connections.size() + 1];
        int most = connections.stream().mapToInt(unit -> unit.pairs().size()).sum();
        from = new int[most];
        to = new int[most];
        share = new double[most];
        ratedPu = new double[most];
        anchor = new Complex[most];
        Arrays.fill(anchor, Complex.ZERO);
        boolean jumps = feeder.network().loads().stream()
                .anyMatch(load -> load.response().jumps());
        Topology topology = linear.topology;
        IntPredicate supplied = supplied(feeder, layout, topology);
        int count = 0;
        for (int unit = 0; unit < connections.size(); unit++) {
            Connection connection = connections.get(unit);
            for (Connection.Pair pair : connection.pairs()) {
                int a = layout.row(connection.bus(), pair.from());
                int b = layout.row(connection.bus(), pair.to());
                boolean bridges = topology.island(a) != topology.island(b);
                // At no load a transmission grid may resonate, which leaves healthy buses near zero.
                boolean driven = feeder.network().balanced()
                        || Math.hypot(noLoad[a] - noLoad[b], noLoad[a + 1] - noLoad[b + 1]) > DEAD_PU;
                boolean live = bridges
                        ? supplied.test(a) && supplied.test(b) && !(isEarth(topology, a) && isEarth(topology, b))
                        : (topology.isEnergised(a) || topology.isEnergised(b)) && driven;
                if (live) {
                    from[count] = a - layout.coreStart;
                    to[count] = b - layout.coreStart;
                    share[count] = 1.0 / connection.pairs().size();
                    ratedPu[count] = ratedVolts(feeder, unit) / layout.baseVolts(connection.bus());
                    if ((bridges || jumps) && unit < firstGenerator) {
                        Load load = feeder.network().loads().get(unit);
                        Complex rated = bridges
                                ? new Complex(Math.hypot(load.kw(), load.kvar()), 0)
                                : new Complex(load.kw(), -load.kvar());
                        anchor[count] = rated.times(share[count] / (ratedPu[count] * ratedPu[count]));
                    }
                    count++;
                }
            }
            first[unit + 1] = count;
        }
    }

    static List<Connection> connections(Feeder feeder) {
        List<Connection> connections = new ArrayList<>();
        feeder.network().loads().forEach(load -> connections.add(load.connection()));
        feeder.network().generators().forEach(generator -> connections.add(generator.connection()));
        feeder.devices().forEach(device -> connections.add(device.connection()));
        return connections;
    }

    private static boolean isEarth(Topology topology, int row) {
        return topology.isGrounded(row) && !topology.isEnergised(row);
    }

    /** A node that no source or ground reaches still carries current if loads join it to two others, one energised. */
    private static IntPredicate supplied(Feeder feeder, Layout layout, Topology topology) {
        IntPredicate fixed = row -> topology.isEnergised(row) || topology.isGrounded(row);
        Map<Integer, Set<Integer>> reached = new HashMap<>();
        for (Load load : feeder.network().loads()) {
            for (Connection.Pair pair : load.connection().pairs()) {
                int a = layout.row(load.connection().bus(), pair.from());
                int b = layout.row(load.connection().bus(), pair.to());
                if (fixed.test(a) != fixed.test(b)) {
                    reached.computeIfAbsent(topology.island(fixed.test(a) ? b : a), island -> new HashSet<>())
                            .add(fixed.test(a) ? pair.from() : pair.to());
                }
            }
        }
        return row -> fixed.test(row)
                || reached.getOrDefault(topology.island(row), Set.of()).size() > 1;
    }

    private double ratedVolts(Feeder feeder, int unit) {
        if (unit < firstGenerator) {
            return feeder.network().loads().get(unit).ratedVolts();
        }
        Generator generator = unit < firstDevice
                ? feeder.network().generators().get(unit - firstGenerator)
                : feeder.devices().get(unit - firstDevice).stated();
        return generator == null ? 1 : generator.ratedVolts();
    }

    int units() {
        return first.length - 1;
    }

    int count() {
        return first[units()];
    }

    /** The difference of a vector across a pair. */
    Complex across(int pair, double[] x) {
        return new Complex(x[from[pair]] - x[to[pair]], x[from[pair] + 1] - x[to[pair] + 1]);
    }

    /** Adds a value at a pair's first node and takes it from the second. */
    void spread(int pair, double re, double im, double[] vector) {
        vector[from[pair]] += re;
        vector[from[pair] + 1] += im;
        vector[to[pair]] -= re;
        vector[to[pair] + 1] -= im;
    }

    /** Adds [a b; c d], the derivative of a pair's current by its voltage, to a matrix over the core. */
    void stamp(int pair, BlockMatrix matrix, int ground, double a, double b, double c, double d) {
        couple(pair, pair, matrix, ground, new Complex(a, c), new Complex(b, d));
    }

    /**
     * Adds the derivatives of a unit's currents where it injects dS = {@code slope} dv / v more as the mean size v of
     * its pairs' voltages rises. Each pair's current then depends on the voltage of them all.
     */
    void stampFollowing(int unit, Complex slope, double[] x, BlockMatrix matrix) {
        double sizes = 0;
        for (int pair = first[unit]; pair < first[unit + 1]; pair++) {
            sizes += across(pair, x).abs();
        }
        for (int pair = first[unit]; pair < first[unit + 1]; pair++) {
            Complex drawn = slope.over(across(pair, x)).conjugate().times(-share[pair] / sizes);
            for (int sensed = first[unit]; sensed < first[unit + 1]; sensed++) {
                Complex along = Sensitivity.unit(across(sensed, x));
                couple(pair, sensed, matrix, x.length - 2, drawn.times(along.re()), drawn.times(along.im()));
            }
        }
    }

    /** Adds the derivatives of one pair's current by the real and the imaginary voltage across another. */
    private void couple(int pair, int other, BlockMatrix matrix, int ground, Complex perRe, Complex perIm) {
        for (int corner = 0; corner < 4; corner++) {
            int i = corner < 2 ? from[pair] : to[pair];
            int j = corner % 2 == 0 ? from[other] : to[other];
            int sign = corner == 0 || corner == 3 ? 1 : -1;
            if (i != ground && j != ground) {
                matrix.add(i, j, sign * perRe.re(), sign * perIm.re(), sign * perRe.im(), sign * perIm.im());
            }
        }
    }
}
