package org.feedertwin.flow;

import java.util.stream.IntStream;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Setpoints;

/**
 * The step of an {@link Equilibrium} on a small network, (I − S D)⁻¹ F, with S read from the {@link PortImpedance}. That leaves
 * out how the other currents follow their voltages, so it errs by about the voltage drop. In return it factors only a matrix of
 * the devices that are on a slope.
 */
final class CurveStep {
    private CurveStep() {}

    static double[] of(FlowResult flow, PortImpedance dense, Setpoints slopes, double[] mismatchPu) {
        int[] sloped = IntStream.range(0, slopes.size())
                .filter(d -> slopes.pKw(d) != 0 || slopes.qKvar(d) != 0)
                .toArray();
        double[] u = dense.across(flow.core);
        double[] along = directions(u);
        double[][] gains = new double[sloped.length][];
        double[][] system = new double[sloped.length][sloped.length + 1];
        for (int j = 0; j < sloped.length; j++) {
            gains[j] = gains(flow.powerFlow().pairs, dense, u, along, slopes, sloped[j]);
            for (int i = 0; i < sloped.length; i++) {
                system[i][j] = (i == j ? 1 : 0) - gains[j][sloped[i]];
            }
            system[j][sloped.length] = mismatchPu[sloped[j]];
        }
        double[] step = mismatchPu.clone();
        BlockMatrix.addMultiples(step, solve(system), gains, sloped.length);
        return step;
    }

    /** The direction of each port's voltage, along which its size grows. */
    private static double[] directions(double[] u) {
        double[] along = new double[u.length];
        for (int at = 0; at + 2 < u.length; at += 2) {
            double size = Math.sqrt(u[at] * u[at] + u[at + 1] * u[at + 1]);
            along[at] = u[at] / size;
            along[at + 1] = u[at + 1] / size;
        }
        return along;
    }

    /** One device's column of S D. */
    private static double[] gains(
            Pairs pairs, PortImpedance dense, double[] u, double[] along, Setpoints slopes, int device) {
        double[] change = new double[u.length];
        int unit = pairs.firstDevice + device;
        for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
            double share = pairs.share[pair];
            dense.addResponse(pair, share * slopes.pKw(device), share * slopes.qKvar(device), u, change);
        }
        double[] column = new double[slopes.size()];
        for (int d = 0; d < column.length; d++) {
            int first = pairs.first[pairs.firstDevice + d];
            int end = pairs.first[pairs.firstDevice + d + 1];
            for (int pair = first; pair < end; pair++) {
                int at = dense.ports[pair];
                column[d] += along[at] * change[at] + along[at + 1] * change[at + 1];
            }
            if (end - first > 1) {
                column[d] /= end - first;
            }
        }
        return column;
    }

    /** Gaussian elimination of rows that end in their right-hand sides. Curves fall, so the diagonal is above one and needs no pivoting. */
    private static double[] solve(double[][] rows) {
        int size = rows.length;
        for (int k = 0; k < size; k++) {
            for (int i = k + 1; i < size; i++) {
                BlockMatrix.addMultiple(rows[i], -rows[i][k] / rows[k][k], rows[k]);
            }
        }
        double[] x = new double[size];
        for (int i = size - 1; i >= 0; i--) {
            double sum = rows[i][size];
            for (int j = i + 1; j < size; j++) {
                sum -= rows[i][j] * x[j];
            }
            x[i] = sum / rows[i][i];
        }
        return x;
    }
}
