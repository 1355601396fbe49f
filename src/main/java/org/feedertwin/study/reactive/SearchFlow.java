package org.feedertwin.study.reactive;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.jspecify.annotations.Nullable;

/**
 * The power flow inside a population search, which asks for millions at settings that differ little. The general
 * power flow would have to rebuild its network for each new tap; this one serves a single run on a single thread.
 *
 * <p>It is Newton's method on the power balance, in angles and relative magnitudes. Each solve starts from the last,
 * and keeps the old Jacobian's factors for as long as the mismatch falls quickly. If that ends at no solution that a
 * grid could run at, it starts again from the case's own voltages. A term T = V_i·conj(Y_ij·V_j) of bus
 * i's power changes by T·(dV_i / V_i + conj(dV_j / V_j)).
 */
final class SearchFlow {
    private static final double TOLERANCE_PU = 1e-7;
    private static final int MAX_STEPS = 25;
    private static final double COLLAPSED_PU = 0.5;

    /** A step that leaves more of the mismatch than this calls for new factors. */
    private static final double SLOW = 0.15;

    private final ControlledGrid controlled;
    private final Grid grid;
    private final BusAdmittances admittances;
    private final BusAdmittances.Entry[] entries;

    /** Complex vectors have each bus's real part at its first row, and its imaginary part after it. */
    private final double[] voltages;

    private final double[] statedVoltages;
    private final double[] solvedVoltages;
    private final double[] fixedDemand;
    private final double[] demand;
    private final double[] mismatch;
    private final double[] step;

    /** For each entry of Y: its two buses' rows, its value, and its term T. */
    private final int[] rows;

    private final double[] values;
    private final double[] terms;

    private final double[] taps;
    private final Complex[] shifts;

    /** The rows that are no equation: a held bus's second, and both of a slack bus's. */
    private final boolean[] given;

    private @Nullable BlockLu factors;

    SearchFlow(ControlledGrid controlled) {
        this.controlled = controlled;
        grid = controlled.grid();
        admittances = controlled.admittances();
        entries = admittances.entries().toArray(BusAdmittances.Entry[]::new);
        int size = 2 * grid.buses().size();
        voltages = new double[size];
        statedVoltages = new double[size];
        fixedDemand = new double[size];
        demand = new double[size];
        mismatch = new double[size];
        step = new double[size];
        given = new boolean[size];
        rows = Stream.of(entries)
                .flatMapToInt(entry -> IntStream.of(entry.row(), entry.column()))
                .map(admittances::firstRow)
                .toArray();
        values = new double[rows.length];
        terms = new double[rows.length];
        taps = grid.branches().stream().mapToDouble(GridBranch::tap).toArray();
        shifts = grid.branches().stream()
                .map(branch -> Complex.polar(1, branch.shiftRad()))
                .toArray(Complex[]::new);
        IntStream.range(0, entries.length).forEach(this::setEntry);
        for (int bus = 0; bus < grid.buses().size(); bus++) {
            GridBus stated = grid.buses().get(bus);
            add(statedVoltages, bus, controlled.statedVoltage(bus));
            add(fixedDemand, bus, stated.load());
            given[admittances.firstRow(bus)] = stated.role() == GridBus.Role.SLACK;
            given[admittances.firstRow(bus) + 1] = stated.holdsVoltage();
        }
        solvedVoltages = statedVoltages.clone();
        for (GridUnit unit : grid.units()) {
            add(
                    fixedDemand,
                    unit.bus(),
                    new Complex(
                            -unit.power().re(),
                            unit.regulating() ? 0 : -unit.power().im()));
        }
    }

    /** Whether the power flow converges at the controls' settings. Only then do the other methods mean anything. */
    boolean solve(double[] settings) {
        return solve(settings, solvedVoltages) || solve(settings, statedVoltages);
    }

    private boolean solve(double[] settings, double[] start) {
        System.arraycopy(start, 0, voltages, 0, voltages.length);
        apply(settings);
        double last = Double.POSITIVE_INFINITY;
        for (int count = 0; count < MAX_STEPS; count++) {
            double largest = updateMismatch();
            if (largest <= TOLERANCE_PU && isOperable()) {
                System.arraycopy(voltages, 0, solvedVoltages, 0, voltages.length);
                return true;
            }
            if (largest <= TOLERANCE_PU || !Double.isFinite(largest)) {
                break;
            }
            if (factors == null || largest > SLOW * last) {
                factors = BlockLu.factor(jacobian());
            }
            factors.solve(step);
            advance();
            last = largest;
        }
        factors = null;
        return false;
    }

    Complex voltage(int bus) {
        return at(voltages, admittances.firstRow(bus));
    }

    double tap(int branch) {
        return taps[branch];
    }

    /** What a held bus's regulating units give together. */
    double regulatingReactivePower(int bus) {
        return mismatch[admittances.firstRow(bus) + 1];
    }

    /** The power into a branch's from-end (0) or to-end (1). */
    Complex inflow(int branch, int end) {
        int first = 8 * branch + 4 * end;
        return new Complex(terms[first] + terms[first + 2], terms[first + 1] + terms[first + 3]);
    }

    double lossPu() {
        double loss = 0;
        for (int term = 0; term < 8 * taps.length; term += 2) {
            loss += terms[term];
        }
        return loss;
    }

    /** The equations have other solutions, with a voltage collapsed or a branch beyond a right angle. */
    private boolean isOperable() {
        for (int branch = 0; branch < taps.length; branch++) {
            Complex from = at(voltages, rows[8 * branch + 2]);
            Complex to = at(voltages, rows[8 * branch + 3]).times(shifts[branch]);
            if (Math.min(from.absSquared(), to.absSquared()) < COLLAPSED_PU * COLLAPSED_PU
                    || from.re() * to.re() + from.im() * to.im() <= 0) {
                return false;
            }
        }
        return true;
    }

    private void apply(double[] settings) {
        System.arraycopy(fixedDemand, 0, demand, 0, demand.length);
        for (int k = 0; k < settings.length; k++) {
            int place = controlled.place(k);
            switch (controlled.controls().get(k).type()) {
                case VOLTAGE -> {
                    int row = admittances.firstRow(place);
                    double scale = settings[k] / at(voltages, row).abs();
                    voltages[row] *= scale;
                    voltages[row + 1] *= scale;
                }
                case TAP -> {
                    taps[place] = settings[k];
                    for (int entry = 4 * place; entry < 4 * place + 4; entry++) {
                        setEntry(entry);
                    }
                }
                case SHUNT -> add(demand, grid.units().get(place).bus(), new Complex(0, -settings[k] / grid.baseMva()));
            }
        }
    }

    private void setEntry(int entry) {
        Complex value = entries[entry].at(this::tap);
        values[2 * entry] = value.re();
        values[2 * entry + 1] = value.im();
    }

    /** Also leaves the equations' mismatches in {@code step}, and returns the largest. */
    private double updateMismatch() {
        System.arraycopy(demand, 0, mismatch, 0, demand.length);
        for (int k = 0; k < rows.length; k += 2) {
            int i = rows[k];
            int j = rows[k + 1];
            double currentRe = values[k] * voltages[j] - values[k + 1] * voltages[j + 1];
            double currentIm = values[k] * voltages[j + 1] + values[k + 1] * voltages[j];
            terms[k] = voltages[i] * currentRe + voltages[i + 1] * currentIm;
            terms[k + 1] = voltages[i + 1] * currentRe - voltages[i] * currentIm;
            mismatch[i] += terms[k];
            mismatch[i + 1] += terms[k + 1];
        }
        double largest = 0;
        for (int row = 0; row < step.length; row++) {
            step[row] = given[row] ? 0 : mismatch[row];
            largest = Math.max(largest, Math.abs(step[row]));
        }
        return largest;
    }

    private BlockMatrix jacobian() {
        BlockMatrix jacobian = admittances.newMatrix();
        for (int k = 0; k < rows.length; k += 2) {
            int i = rows[k];
            double p = given[i] ? 0 : 1;
            double q = given[i + 1] ? 0 : 1;
            double re = terms[k];
            double im = terms[k + 1];
            jacobian.add(i, i, -p * im, p * re, q * re, q * im);
            jacobian.add(i, rows[k + 1], p * im, p * re, -q * re, q * im);
        }
        for (int row = 0; row < given.length; row++) {
            if (given[row]) {
                jacobian.add(row, row, 1);
            }
        }
        return jacobian;
    }

    /** Turns by the angle's arctangent, which needs no sine and keeps a held magnitude exact. */
    private void advance() {
        for (int row = 0; row < step.length; row += 2) {
            double turn = given[row] ? 0 : -step[row];
            double scale = (given[row + 1] ? 1 : 1 - step[row + 1]) / Math.sqrt(1 + turn * turn);
            double re = voltages[row];
            voltages[row] = scale * (re - turn * voltages[row + 1]);
            voltages[row + 1] = scale * (voltages[row + 1] + turn * re);
        }
    }

    private void add(double[] vector, int bus, Complex value) {
        vector[admittances.firstRow(bus)] += value.re();
        vector[admittances.firstRow(bus) + 1] += value.im();
    }

    private static Complex at(double[] vector, int row) {
        return new Complex(vector[row], vector[row + 1]);
    }
}
