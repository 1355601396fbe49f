package org.feedertwin.flow;

import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.flow.sparse.BlockPattern;
import org.feedertwin.network.Complex;

/**
 * Newton's method on the current balance F(x) = Y x + currents drawn - source currents, with the Jacobian J.
 *
 * <p>On a balanced network it works on the power balance conj(v) F and steps in magnitude and angle. That adds
 * F conj(dv) / conj(v) to J, and converges from much further away when angles are large.
 */
final class Newton {
    private static final int MAX_STEPS = 30;
    private static final int MAX_LIMIT_ROUNDS = 20;
    private static final double MAX_CHANGE_PU = 0.5;

    private final LinearNetwork linear;
    private final Pairs pairs;
    private final Demand demand;
    private final PvBuses pvBuses;

    Newton(LinearNetwork linear, Pairs pairs, Demand demand, PvBuses pvBuses) {
        this.linear = linear;
        this.pairs = pairs;
        this.demand = demand;
        this.pvBuses = pvBuses;
    }

    /** Iterates in place, and returns the number of steps, or -1 if it diverged. */
    int solve(double sourceScale, boolean balanced, double[] x) {
        int total = 0;
        for (int round = 0; round < MAX_LIMIT_ROUNDS; round++) {
            int steps = iterate(sourceScale, balanced, x);
            total += steps;
            if (steps < 0 || !pvBuses.switchLimits(x)) {
                return steps < 0 ? -1 : total;
            }
        }
        return -1;
    }

    BlockMatrix jacobian(double[] x) {
        BlockMatrix jacobian = linear.admittance.copy();
        demand.addDerivatives(x, jacobian);
        pvBuses.addDerivatives(x, jacobian);
        return jacobian;
    }

    private int iterate(double sourceScale, boolean balanced, double[] x) {
        pvBuses.applyTo(demand, x);
        for (int count = 1; count <= MAX_STEPS; count++) {
            double[] step = residual(sourceScale, x);
            BlockMatrix jacobian = jacobian(x);
            if (balanced) {
                addPowerTerms(x, step, jacobian);
            }
            BlockLu.factor(jacobian).solve(step);
            double change = FixedPoint.largestChange(pairs, new double[x.length], step);
            if (!Double.isFinite(change)) {
                break;
            }
            advance(x, step, -Math.min(1, (balanced ? 2 : 1) * MAX_CHANGE_PU / change), balanced);
            pvBuses.applyTo(demand, x);
            if (change <= PowerFlow.TOLERANCE_PU) {
                return count;
            }
        }
        return -1;
    }

    private double[] residual(double sourceScale, double[] x) {
        double[] residual = linear.admittance.times(x);
        for (int row = 0; row < x.length; row++) {
            residual[row] -= sourceScale * linear.sourceCurrents[row];
        }
        demand.addCurrents(x, 1, residual);
        pvBuses.setResiduals(x, residual);
        return residual;
    }

    private void addPowerTerms(double[] x, double[] residual, BlockMatrix jacobian) {
        BlockPattern core = linear.layout.core;
        for (int block = 0; block < core.blocks(); block++) {
            int row = core.firstRow(block);
            Complex v = new Complex(x[row], x[row + 1]);
            if (v.absSquared() > 0 && linear.sourceCurrents[row] == 0 && linear.sourceCurrents[row + 1] == 0) {
                Complex term = new Complex(residual[row], residual[row + 1]).over(v.conjugate());
                jacobian.add(row, row, term.re(), term.im(), term.im(), -term.re());
            }
        }
    }

    private void advance(double[] x, double[] step, double length, boolean polar) {
        BlockPattern core = linear.layout.core;
        for (int block = 0; block < core.blocks(); block++) {
            int row = core.firstRow(block);
            if (polar && (x[row] != 0 || x[row + 1] != 0)) {
                Complex v = new Complex(x[row], x[row + 1]);
                Complex relative = new Complex(step[row], step[row + 1]).over(v).times(length);
                Complex moved = v.times(Complex.polar(1 + relative.re(), relative.im()));
                x[row++] = moved.re();
                x[row++] = moved.im();
            }
            for (; row < core.firstRow(block + 1); row++) {
                x[row] += length * step[row];
            }
        }
    }
}
