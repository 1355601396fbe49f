package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Network;

/**
 * The generators that hold a voltage in one power flow. Each adds its reactive power q as an unknown, with the equation
 * mean |u| = target; or, once q has passed a limit, q = that limit.
 */
final class PvBuses {
    private static final double RELEASE_PU = 1e-8;

    /** @param row of q in the core */
    record PvBus(int unit, int row, double targetPu, double minKvar, double maxKvar) {}

    private final Pairs pairs;
    private final List<PvBus> pvBuses;
    /** The reactive power that each is held to, or NaN while it holds its voltage. */
    private final double[] limitedKvar;

    PvBuses(Pairs pairs, List<PvBus> pvBuses) {
        this.pairs = pairs;
        this.pvBuses = pvBuses;
        limitedKvar = new double[pvBuses.size()];
        Arrays.fill(limitedKvar, Double.NaN);
    }

    /** Of several generators on the same nodes the first holds the voltage; at a source's bus none can. */
    static List<PvBus> of(Network network, Layout layout, Pairs pairs) {
        List<PvBus> pvBuses = new ArrayList<>();
        Set<Connection> held = new HashSet<>();
        int[] used = new int[layout.buses().size()];
        for (int k = 0; k < network.generators().size(); k++) {
            Generator generator = network.generators().get(k);
            Generator.Hold setting = generator.hold();
            String name = generator.connection().bus();
            int unit = pairs.firstGenerator + k;
            boolean live = pairs.first[unit + 1] > pairs.first[unit];
            if (setting != null && live && !layout.isSource(name) && held.add(generator.connection())) {
                int bus = layout.bus(name);
                int row = layout.firstExtraRow(bus) + used[bus]++ - layout.coreStart;
                pvBuses.add(new PvBus(
                        unit, row, setting.volts() / layout.baseVolts(name), setting.minKvar(), setting.maxKvar()));
            }
        }
        return List.copyOf(pvBuses);
    }

    void applyTo(Demand demand, double[] x) {
        for (PvBus pv : pvBuses) {
            demand.setUnitKvar(pv.unit(), -x[pv.row()]);
        }
    }

    void setResiduals(double[] x, double[] residual) {
        for (int h = 0; h < pvBuses.size(); h++) {
            PvBus pv = pvBuses.get(h);
            residual[pv.row()] =
                    Double.isNaN(limitedKvar[h]) ? voltagePu(pv, x) - pv.targetPu() : x[pv.row()] - limitedKvar[h];
        }
    }

    /** The matrix comes with a one on the diagonal for each q, which is right for a generator at its limit. */
    void addDerivatives(double[] x, BlockMatrix jacobian) {
        for (int h = 0; h < pvBuses.size(); h++) {
            PvBus pv = pvBuses.get(h);
            boolean holding = Double.isNaN(limitedKvar[h]);
            int count = pairs.first[pv.unit() + 1] - pairs.first[pv.unit()];
            jacobian.add(pv.row(), pv.row(), holding ? -1 : 0);
            for (int pair = pairs.first[pv.unit()]; pair < pairs.first[pv.unit() + 1]; pair++) {
                Complex u = pairs.across(pair, x);
                Complex perKvar = new Complex(0, -pairs.share[pair]).over(u).conjugate();
                Complex direction = u.times(holding ? 1 / (u.abs() * count) : 0);
                for (int row : new int[] {pairs.from[pair], pairs.to[pair]}) {
                    double sign = row == pairs.from[pair] ? 1 : -1;
                    if (row != x.length - 2) {
                        jacobian.add(row, pv.row(), sign * perKvar.re());
                        jacobian.add(row + 1, pv.row(), sign * perKvar.im());
                        jacobian.add(pv.row(), row, sign * direction.re());
                        jacobian.add(pv.row(), row + 1, sign * direction.im());
                    }
                }
            }
        }
    }

    /** At a solution, moves generators onto and off their limits, and says whether any moved. */
    boolean switchLimits(double[] x) {
        boolean moved = false;
        for (int h = 0; h < pvBuses.size(); h++) {
            PvBus pv = pvBuses.get(h);
            double q = x[pv.row()];
            double excessPu = voltagePu(pv, x) - pv.targetPu();
            if (Double.isNaN(limitedKvar[h])) {
                if (q < pv.minKvar() || q > pv.maxKvar()) {
                    limitedKvar[h] = q < pv.minKvar() ? pv.minKvar() : pv.maxKvar();
                    moved = true;
                }
            } else if (pv.minKvar() < pv.maxKvar()
                    && (limitedKvar[h] == pv.maxKvar() ? excessPu > RELEASE_PU : excessPu < -RELEASE_PU)) {
                limitedKvar[h] = Double.NaN;
                moved = true;
            }
        }
        return moved;
    }

    private double voltagePu(PvBus pv, double[] x) {
        double sum = 0;
        for (int pair = pairs.first[pv.unit()]; pair < pairs.first[pv.unit() + 1]; pair++) {
            sum += pairs.across(pair, x).abs();
        }
        return sum / (pairs.first[pv.unit() + 1] - pairs.first[pv.unit()]);
    }
}
