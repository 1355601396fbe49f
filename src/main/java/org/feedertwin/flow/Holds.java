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
final class Holds {
    private static final double RELEASE_PU = 1e-8;

    /** @param row of q in the core */
    record Hold(int unit, int row, double targetPu, double minKvar, double maxKvar) {}

    private final Pairs pairs;
    private final List<Hold> holds;
    /** The reactive power that each is held to, or NaN while it holds its voltage. */
    private final double[] limitedKvar;

    Holds(Pairs pairs, List<Hold> holds) {
        this.pairs = pairs;
        this.holds = holds;
        limitedKvar = new double[holds.size()];
        Arrays.fill(limitedKvar, Double.NaN);
    }

    /** Of several generators on the same nodes the first holds the voltage; at a source's bus none can. */
    static List<Hold> of(Network network, Layout layout, Pairs pairs) {
        List<Hold> holds = new ArrayList<>();
        Set<Connection> held = new HashSet<>();
        int[] used = new int[layout.buses().size()];
        for (int k = 0; k < network.generators().size(); k++) {
            Generator generator = network.generators().get(k);
            Generator.Hold hold = generator.hold();
            String name = generator.connection().bus();
            int unit = pairs.firstGenerator + k;
            boolean live = pairs.first[unit + 1] > pairs.first[unit];
            if (hold != null && live && !layout.isSource(name) && held.add(generator.connection())) {
                int bus = layout.bus(name);
                int row = layout.firstExtraRow(bus) + used[bus]++ - layout.coreStart;
                holds.add(new Hold(unit, row, hold.volts() / layout.baseVolts(name), hold.minKvar(), hold.maxKvar()));
            }
        }
        return List.copyOf(holds);
    }

    void applyTo(Demand demand, double[] x) {
        for (Hold hold : holds) {
            demand.setUnitKvar(hold.unit(), -x[hold.row()]);
        }
    }

    void setResiduals(double[] x, double[] residual) {
        for (int h = 0; h < holds.size(); h++) {
            Hold hold = holds.get(h);
            residual[hold.row()] = Double.isNaN(limitedKvar[h])
                    ? voltagePu(hold, x) - hold.targetPu()
                    : x[hold.row()] - limitedKvar[h];
        }
    }

    /** The matrix comes with a one on the diagonal for each q, which is right for a generator at its limit. */
    void addDerivatives(double[] x, BlockMatrix jacobian) {
        for (int h = 0; h < holds.size(); h++) {
            Hold hold = holds.get(h);
            boolean holding = Double.isNaN(limitedKvar[h]);
            int count = pairs.first[hold.unit() + 1] - pairs.first[hold.unit()];
            jacobian.add(hold.row(), hold.row(), holding ? -1 : 0);
            for (int pair = pairs.first[hold.unit()]; pair < pairs.first[hold.unit() + 1]; pair++) {
                Complex u = pairs.across(pair, x);
                Complex perKvar = new Complex(0, -pairs.share[pair]).over(u).conjugate();
                Complex direction = u.times(holding ? 1 / (u.abs() * count) : 0);
                for (int row : new int[] {pairs.from[pair], pairs.to[pair]}) {
                    double sign = row == pairs.from[pair] ? 1 : -1;
                    if (row != x.length - 2) {
                        jacobian.add(row, hold.row(), sign * perKvar.re());
                        jacobian.add(row + 1, hold.row(), sign * perKvar.im());
                        jacobian.add(hold.row(), row, sign * direction.re());
                        jacobian.add(hold.row(), row + 1, sign * direction.im());
                    }
                }
            }
        }
    }

    /** At a solution, moves generators onto and off their limits, and says whether any moved. */
    boolean switchLimits(double[] x) {
        boolean moved = false;
        for (int h = 0; h < holds.size(); h++) {
            Hold hold = holds.get(h);
            double q = x[hold.row()];
            double excessPu = voltagePu(hold, x) - hold.targetPu();
            if (Double.isNaN(limitedKvar[h])) {
                if (q < hold.minKvar() || q > hold.maxKvar()) {
                    limitedKvar[h] = q < hold.minKvar() ? hold.minKvar() : hold.maxKvar();
                    moved = true;
                }
            } else if (hold.minKvar() < hold.maxKvar()
                    && (limitedKvar[h] == hold.maxKvar() ? excessPu > RELEASE_PU : excessPu < -RELEASE_PU)) {
                limitedKvar[h] = Double.NaN;
                moved = true;
            }
        }
        return moved;
    }

    private double voltagePu(Hold hold, double[] x) {
        double sum = 0;
        for (int pair = pairs.first[hold.unit()]; pair < pairs.first[hold.unit() + 1]; pair++) {
            sum += pairs.across(pair, x).abs();
        }
        return sum / (pairs.first[hold.unit() + 1] - pairs.first[hold.unit()]);
    }
}
