package org.feedertwin.flow;

import java.util.Arrays;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;

/**
 * A power flow with the devices' curves in the loop.
 *
 * <p>With w the voltages that the devices act on, u(w) their response and V(u) the voltages that follow, it solves
 * F(w) = V(u(w)) − w = 0 by Newton's method. With D = du/dw and S = dV/du, the step is (I − S D)⁻¹ F = F + S° D F,
 * where S° is the sensitivity with the slopes D in the network's sparse Jacobian. Steep curves have corners, at which
 * a full step can cycle, so it is halved until |F| falls.
 */
public final class Equilibrium {
    private static final double TOLERANCE_PU = 1e-8;
    private static final double DIFFERENCE_PU = 1e-7;
    private static final int MOST_FLOWS = 200;

    /** Until this many, a small network takes the cheaper {@link CurveStep}. */
    private static final int MOST_ROUGH_FLOWS = 12;

    /** A step this short is taken whatever it does, to get round a corner. */
    private static final double SHORTEST_STEP = 1.0 / 64;

    private final DeviceResponse response;
    private final double[] sensedPu;
    private final Setpoints output;
    private final FlowResult flow;

    /** V(u(w)) − w, and its length; that is infinite if the power flow diverged. */
    private final double[] mismatchPu;

    private final double errorPu;

    private Equilibrium(
            PowerFlow network,
            Conditions conditions,
            DeviceResponse response,
            double[] sensedPu,
            @Nullable FlowResult near) {
        this.response = response;
        this.sensedPu = sensedPu;
        output = response.at(sensedPu);
        flow = network.solve(conditions, output, near);
        mismatchPu = new double[sensedPu.length];
        if (!flow.converged()) {
            errorPu = Double.POSITIVE_INFINITY;
            return;
        }
        double[] actualPu = flow.deviceVoltagesPu();
        // Devices that would do the same at the voltages that follow have settled, however far off w was.
        if (response.at(actualPu).equals(output)) {
            System.arraycopy(actualPu, 0, sensedPu, 0, actualPu.length);
        }
        Arrays.setAll(mismatchPu, d -> actualPu[d] - sensedPu[d]);
        errorPu = Math.sqrt(Arrays.stream(mismatchPu).map(pu -> pu * pu).sum());
    }

    /** @param near a result to start from, such as that of the minute before */
    public static Equilibrium solve(
            PowerFlow network, Conditions conditions, DeviceResponse response, @Nullable FlowResult near) {
        Equilibrium at = start(network, conditions, response, near);
        PortImpedance dense = network.fixedPoint.ports;
        for (int flows = 0; at.flow.converged() && !at.settled() && flows < MOST_FLOWS; ) {
            double[] step = dense == null || flows >= MOST_ROUGH_FLOWS
                    ? at.newtonStep()
                    : CurveStep.of(at.flow, dense, at.slopes(DIFFERENCE_PU), at.mismatchPu);
            Equilibrium next = at;
            for (double length = 1; length >= SHORTEST_STEP && !(next.errorPu < at.errorPu); length /= 2, flows++) {
                double[] sensedPu = at.sensedPu.clone();
                for (int d = 0; d < step.length; d++) {
                    sensedPu[d] += length * step[d];
                }
                next = new Equilibrium(network, conditions, response, sensedPu, at.flow);
            }
            at = next;
        }
        return at;
    }

    /** Devices at full output may collapse a feeder that their curves would save, so it then starts from above. */
    private static Equilibrium start(
            PowerFlow network, Conditions conditions, DeviceResponse response, @Nullable FlowResult near) {
        int count = network.feeder().devices().size();
        boolean warm = near != null && near.canStart(network);
        double[] sensedPu = near != null && warm ? near.deviceVoltagesPu() : filled(count, 1);
        var first = new Equilibrium(network, conditions, response, sensedPu, near);
        return first.flow.converged() ? first : new Equilibrium(network, conditions, response, filled(count, 2), null);
    }

    private static double[] filled(int count, double pu) {
        double[] values = new double[count];
        Arrays.fill(values, pu);
        return values;
    }

    /** Whether the power flow converged, and the devices rest at its voltages. */
    public boolean settled() {
        return errorPu <= TOLERANCE_PU;
    }

    public FlowResult flow() {
        return flow;
    }

    public Setpoints output() {
        return output;
    }

    /** The derivatives by any further injection, with the devices answering along their curves. */
    public Sensitivity sensitivity() {
        return sensitivity(slopes(DIFFERENCE_PU));
    }

    /** The same with the devices answering along these slopes. */
    public Sensitivity sensitivity(Setpoints slopes) {
        return new Sensitivity(flow, slopes);
    }

    /** How each device's output changes with its own voltage, per unit, between this far below and above it. */
    public Setpoints slopes(double reachPu) {
        Setpoints below =
                response.at(Arrays.stream(sensedPu).map(pu -> pu - reachPu).toArray());
        Setpoints above =
                response.at(Arrays.stream(sensedPu).map(pu -> pu + reachPu).toArray());
        return above.minus(below).times(1 / (2 * reachPu));
    }

    private double[] newtonStep() {
        Setpoints slopes = slopes(DIFFERENCE_PU);
        Sensitivity.Change change = new Sensitivity(flow, slopes).change();
        for (int d = 0; d < mismatchPu.length; d++) {
            change.device(d, slopes.pKw(d) * mismatchPu[d], slopes.qKvar(d) * mismatchPu[d]);
        }
        Sensitivity.Response moved = change.response();
        double[] step = mismatchPu.clone();
        Arrays.setAll(step, d -> mismatchPu[d] + moved.deviceVoltageChange(d));
        return step;
    }
}
