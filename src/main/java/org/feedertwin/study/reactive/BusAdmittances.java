package org.feedertwin.study.reactive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.flow.sparse.BlockPattern;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;

/**
 * The entries of a grid's admittance matrix Y at any taps, ordered once for sparse elimination. Threads can share it.
 *
 * <p>The L-index of Kessel and Glavitsch is |1 − V₀ / V| at a load bus. V₀ is the voltage that the bus would have if
 * the held buses kept their phasors and no other drew current: (Y·V₀) is zero in every load bus's row.
 */
final class BusAdmittances {
    static final int NO_BRANCH = -1;

    /**
     * One term of Y: {@code atUnitTap / tap^tapPower}.
     *
     * @param branch {@link #NO_BRANCH} for a bus's shunt
     */
    record Entry(int row, int column, int branch, int tapPower, Complex atUnitTap) {
        Complex at(IntToDoubleFunction taps) {
            if (tapPower == 0) {
                return atUnitTap;
            }
            double tap = taps.applyAsDouble(branch);
            return atUnitTap.times(1 / (tapPower == 1 ? tap : tap * tap));
        }
    }

    private final List<Entry> entries = new ArrayList<>();
    private final boolean[] held;
    private final BlockPattern.Ordering ordering;

    BusAdmittances(Grid grid) {
        held = new boolean[grid.buses().size()];
        List<int[]> joined = new ArrayList<>();
        for (GridBranch branch : grid.branches()) {
            ComplexMatrix admittance = branch.admittance(1);
            for (int row = 0; row < 2; row++) {
                for (int column = 0; column < 2; column++) {
                    entries.add(new Entry(
                            branch.end(row),
                            branch.end(column),
                            joined.size(),
                            2 - row - column,
                            admittance.get(row, column)));
                }
            }
            joined.add(new int[] {branch.from(), branch.to()});
        }
        for (int bus = 0; bus < held.length; bus++) {
            GridBus given = grid.buses().get(bus);
            held[bus] = given.holdsVoltage();
            if (given.shunt().absSquared() > 0) {
                entries.add(new Entry(bus, bus, NO_BRANCH, 0, given.shunt()));
            }
        }
        int[] sizes = new int[held.length];
        Arrays.fill(sizes, 2);
        ordering = BlockPattern.order(sizes, joined, bus -> BlockPattern.Stage.NORMAL);
    }

    /** Four for each branch in turn (from-from, from-to, to-from, to-to), and then the shunts. */
    List<Entry> entries() {
        return Collections.unmodifiableList(entries);
    }

    /** An empty matrix of Y's shape, with two rows for each bus. */
    BlockMatrix newMatrix() {
        return new BlockMatrix(ordering.pattern());
    }

    int firstRow(int bus) {
        return ordering.firstRow()[bus];
    }

    /** V₀ at every bus. */
    IntFunction<Complex> noLoadVoltages(IntToDoubleFunction taps, IntFunction<Complex> voltages) {
        BlockMatrix matrix = newMatrix();
        for (Entry entry : entries) {
            if (!held[entry.row]) {
                Complex y = entry.at(taps);
                matrix.addComplex(firstRow(entry.row), firstRow(entry.column), y.re(), y.im());
            }
        }
        double[] x = new double[2 * held.length];
        for (int bus = 0; bus < held.length; bus++) {
            if (held[bus]) {
                Complex voltage = voltages.apply(bus);
                matrix.addComplex(firstRow(bus), firstRow(bus), 1, 0);
                x[firstRow(bus)] = voltage.re();
                x[firstRow(bus) + 1] = voltage.im();
            }
        }
        BlockLu.factor(matrix).solve(x);
        return bus -> new Complex(x[firstRow(bus)], x[firstRow(bus) + 1]);
    }

    double largestLIndex(IntToDoubleFunction taps, IntFunction<Complex> voltages) {
        IntFunction<Complex> noLoad = noLoadVoltages(taps, voltages);
        double largest = 0;
        for (int bus = 0; bus < held.length; bus++) {
            if (!held[bus]) {
                largest = Math.max(
                        largest,
                        Complex.ONE
                                .minus(noLoad.apply(bus).over(voltages.apply(bus)))
                                .abs());
            }
        }
        return largest;
    }
}
