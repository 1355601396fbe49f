package org.feedertwin.flow;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.flow.sparse.Reduction;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Source;

/**
 * The linear part of a feeder, reduced to its core: Y x = source currents - currents drawn.
 *
 * <p>Y holds the elements and each source's Norton admittance. Kron's reduction is exact, since no current is drawn at
 * the buses that it removes.
 */
final class LinearNetwork {
    /** An ideal source is this admittance: its drop is far below rounding, and it needs no equation of its own. */
    private static final double IDEAL_SIEMENS = 1e30;
    /** Fixes the common voltage of an island with no ground, as a share of the island's least admittance. */
    private static final double LEAK_SHARE = 1e-13;

    final Layout layout;
    final Topology topology;
    /** The elements alone. */
    final BlockMatrix elements;
    /** Half of x' this x is the losses. */
    final BlockMatrix lossHessian;
    /** Elements and sources, and a one for each unknown that is no voltage. */
    final BlockMatrix admittance;

    final double[] sourceCurrents;

    private final Reduction reduction;
    private final double[] islandAdmittances;

    LinearNetwork(Layout layout, Network network, List<Stamp> stamps) {
        this.layout = layout;
        topology = new Topology(layout, network, stamps);
        double toKva = network.phasesPerNode() / 1000.0;
        BlockMatrix whole = new BlockMatrix(layout.whole);
        stamps.forEach(stamp -> stamp.addTo(whole, 0, layout.ground(), toKva));
        islandAdmittances = islandAdmittances(stamps, toKva);
        leak(whole, 0, LEAK_SHARE);
        Reduction.Result reduced = Reduction.of(whole, layout.core);
        reduction = reduced.reduction();
        elements = reduced.remainder();
        BlockMatrix lossy = elements.copy();
        for (int e = 0; e < stamps.size(); e++) {
            if (!network.elements().get(e).countsAsLoss()) {
                stamps.get(e).addTo(lossy, layout.coreStart, layout.ground(), -toKva);
            }
        }
        lossHessian = lossy.plusTranspose();
        admittance = elements.copy();
        sourceCurrents = newVector();
        network.sources().forEach(source -> addSource(source, toKva));
        network.loads().forEach(this::addWhereDead);
        for (int bus = 0; bus < layout.buses().size(); bus++) {
            int first = layout.firstExtraRow(bus);
            for (int row = first; row < layout.whole.firstRow(layout.whole.blockOf(first - 1) + 1); row++) {
                admittance.add(row - layout.coreStart, row - layout.coreStart, 1);
            }
        }
    }

    /** A load on an open phase draws no power, but its impedance holds the phase down against what the others induce. */
    private void addWhereDead(Load load) {
        String bus = load.connection().bus();
        double ratedPu = load.ratedVolts() / layout.baseVolts(bus);
        for (Connection.Pair pair : load.connection().pairs()) {
            int from = layout.row(bus, pair.from());
            int to = layout.row(bus, pair.to());
            if (!topology.isEnergised(from)
                    && !topology.isGrounded(from)
                    && topology.isGrounded(to)
                    && !topology.isEnergised(to)
                    && IntStream.of(layout.nodeNumbers(layout.bus(bus)))
                            .anyMatch(node -> topology.isEnergised(layout.row(bus, node)))) {
                Complex y = new Complex(load.kw(), -load.kvar())
                        .times(1 / (load.connection().pairs().size() * ratedPu * ratedPu));
                admittance.add(from - layout.coreStart, from - layout.coreStart, y.re(), -y.im(), y.im(), y.re());
            }
        }
    }

    /** For each node with no ground, the least self-admittance in its island. */
    private double[] islandAdmittances(List<Stamp> stamps, double toKva) {
        double[] self = new double[layout.ground() + 1];
        for (Stamp stamp : stamps) {
            for (int i = 0; i < stamp.rows().length; i++) {
                double base = stamp.baseVolts()[i];
                self[stamp.rows()[i]] += stamp.siemens().get(i, i).abs() * base * base * toKva;
            }
        }
        double[] least = new double[self.length];
        for (int row = 0; row < layout.ground(); row++) {
            int island = topology.island(row);
            if (self[row] > 0 && (least[island] == 0 || self[row] < least[island])) {
                least[island] = self[row];
            }
        }
        Arrays.setAll(self, row -> self[row] == 0 || topology.isGrounded(row) ? 0 : least[topology.island(row)]);
        return self;
    }

    /** Grounds the nodes that have no ground through a small lossless admittance. */
    void leak(BlockMatrix matrix, int start, double share) {
        for (int row = start; row < layout.ground(); row++) {
            if (islandAdmittances[row] > 0) {
                matrix.addComplex(row - start, row - start, 0, -share * islandAdmittances[row]);
            }
        }
    }

    private void addSource(Source source, double toKva) {
        int phases = source.impedanceOhms().size();
        ComplexMatrix siemens = source.impedanceOhms().isZero()
                ? ComplexMatrix.diagonal(phases, new Complex(IDEAL_SIEMENS, 0))
                : source.impedanceOhms().inverse();
        Stamp stamp = Stamp.of(
                layout, Layout.terminals(source), source.returnTerminal() == null ? siemens : siemens.inSeries());
        stamp.addTo(admittance, layout.coreStart, layout.ground(), toKva);
        for (int i = 0; i < stamp.rows().length; i++) {
            for (int j = 0; j < phases; j++) {
                Complex current =
                        stamp.siemens().get(i, j).times(source.emfVolts().get(j));
                sourceCurrents[stamp.rows()[i] - layout.coreStart] += current.re() * stamp.baseVolts()[i] * toKva;
                sourceCurrents[stamp.rows()[i] - layout.coreStart + 1] += current.im() * stamp.baseVolts()[i] * toKva;
            }
        }
        clearGround(sourceCurrents);
    }

    /** Zeros over the core and ground. */
    double[] newVector() {
        return new double[layout.core.rows() + 2];
    }

    static void clearGround(double[] vector) {
        vector[vector.length - 2] = 0;
        vector[vector.length - 1] = 0;
    }

    /** The voltages of the whole, from those of the core. */
    double[] recover(double[] core) {
        double[] whole = new double[layout.ground() + 2];
        System.arraycopy(core, 0, whole, layout.coreStart, layout.core.rows());
        reduction.recover(whole);
        return whole;
    }

    /**
     * Rewrites a linear function of the whole, in place, as one of the core.
     *
     * @param firstRow its first; the others are of that bus or of its neighbours
     * @return the first block of the core that it may now involve, or -1 for none
     */
    int restrict(double[] weights, int firstRow) {
        int block = layout.whole.blockOf(firstRow);
        while (block >= 0 && block < layout.mergedBlocks) {
            reduction.passOn(block, weights);
            block = layout.whole.parent(block);
        }
        return block < 0 ? -1 : block - layout.mergedBlocks;
    }
}
