package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.feedertwin.conic.Vectors;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.network.CurveRanges;
import org.feedertwin.network.Device;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.Smoothing;
import org.ojalgo.matrix.decomposition.Eigenvalue;
import org.ojalgo.matrix.store.RawStore;
import org.ojalgo.scalar.ComplexNumber;

/**
 * Chooses the steepest curves and the quickest response with which a feeder's devices settle.
 *
 * <p>Devices follow their curves with a lag τ, on voltages that are θ old. With every device on both of its slopes D,
 * and the network's sensitivity S, each eigenvalue λ of −S D gives the mode τs + 1 + λ exp(−sθ) = 0. Its gain is one at
 * ωτ = w = √(|λ|² − 1), so it has the phase margin m if τ ≥ θ w / (π − m − |arg λ| − atan w). The phases' coupling makes
 * λ complex, and many devices on one phase add their gains. Arnoldi's method finds the largest λ.
 */
public final class LoopStability {

    /** Two seconds of measuring, and half of a controller's step of one. */
    private static final double DELAY_S = 2.5;

    private static final double PHASE_MARGIN = Math.toRadians(20);

    /** A lag covers 90 % of a step in this many time constants. */
    private static final double LAGS_A_RESPONSE = StrictMath.log(10);

    private static final int KRYLOV_VECTORS = 16;
    private static final double WIDENING_STEP = 1.1;

    private LoopStability() {}

    /**
     * @param impedance by what share the feeder's impedances may be above the model's
     * @param curved the devices that follow curves
     */
    public static CurveShape shape(PowerFlow network, double impedance, Predicate<Device> curved) {
        List<Device> devices = network.feeder().devices();
        FlowResult idle = devices.stream().anyMatch(curved)
                ? network.solve(
                        Consumption.stated(network.feeder().network(), 0, 0)
                                .conditions(network.feeder())
                                .build(),
                        Setpoints.of(devices.size(), d -> 0, d -> 0))
                : null;
        if (idle == null || !idle.converged()) {
            return CurveShape.STEEPEST;
        }
        Sensitivity sensitivity = idle.sensitivity();
        for (double widening = 1; ; widening *= WIDENING_STEP) {
            var shape = new CurveShape(widening, CurveRanges.RESPONSE_SLOWEST_S);
            Setpoints falls = Setpoints.of(
                    devices.size(),
                    d -> curved.test(devices.get(d)) ? devices.get(d).solarKw() / shape.voltWattWidthPu() : 0,
                    d -> curved.test(devices.get(d)) ? devices.get(d).kvar() / shape.voltVarWidthPu() : 0);
            double responseS = Math.ceil(responseS(sensitivity, falls.times(1 + impedance)));
            boolean widest = widening * CurveRanges.VOLT_WATT_WIDTH_PU > shape.voltWattWidthPu();
            if (responseS <= CurveRanges.RESPONSE_SLOWEST_S || widest) {
                return new CurveShape(
                        widening,
                        Smoothing.clamp(responseS, CurveRanges.RESPONSE_FASTEST_S, CurveRanges.RESPONSE_SLOWEST_S));
            }
        }
    }

    /** The least response time for devices whose output falls by this much for each per unit. */
    private static double responseS(Sensitivity network, Setpoints falls) {
        double lagS = 0;
        for (ComplexNumber gain : gains(network, falls)) {
            double w = Math.sqrt(Math.max(0, gain.norm() * gain.norm() - 1));
            double room = Math.PI
                    - PHASE_MARGIN
                    - Math.abs(StrictMath.atan2(gain.i, gain.doubleValue()))
                    - StrictMath.atan(w);
            lagS = Math.max(lagS, w == 0 ? 0 : room > 0 ? DELAY_S * w / room : Double.POSITIVE_INFINITY);
        }
        return LAGS_A_RESPONSE * lagS;
    }

    private static List<ComplexNumber> gains(Sensitivity network, Setpoints falls) {
        int count = falls.size();
        List<double[]> basis = new ArrayList<>();
        double[][] hessenberg = new double[KRYLOV_VECTORS + 1][KRYLOV_VECTORS];
        // Any start will do that is not alike on the three phases.
        double[] next = IntStream.range(0, count)
                .mapToDouble(d -> 1 + StrictMath.sin(d))
                .toArray();
        double length = Math.sqrt(Vectors.dot(next, next));
        while (basis.size() < Math.min(count, KRYLOV_VECTORS) && length > 1e-9) {
            int column = basis.size();
            double[] unit = new double[count];
            Sensitivity.Change change = network.change();
            for (int d = 0; d < count; d++) {
                unit[d] = next[d] / length;
                change.device(d, falls.pKw(d) * unit[d], falls.qKvar(d) * unit[d]);
            }
            basis.add(unit);
            Arrays.setAll(next, change.response()::deviceVoltageChange);
            for (int row = 0; row <= column; row++) {
                double[] earlier = basis.get(row);
                double along = Vectors.dot(earlier, next);
                hessenberg[row][column] = along;
                Arrays.setAll(next, d -> next[d] - along * earlier[d]);
            }
            length = Math.sqrt(Vectors.dot(next, next));
            hessenberg[column + 1][column] = length;
        }
        RawStore square = RawStore.wrap(IntStream.range(0, basis.size())
                .mapToObj(row -> Arrays.copyOf(hessenberg[row], basis.size()))
                .toArray(double[][]::new));
        Eigenvalue<Double> decomposition = Eigenvalue.R064.make(square, false);
        decomposition.computeValuesOnly(square);
        return decomposition.getEigenvalues();
    }
}
