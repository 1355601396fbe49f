package org.feedertwin.twin.plan;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.intake.Meters;
import org.jspecify.annotations.Nullable;

/** The calibration as the planner uses it: by device, and by place on the feeder. */
final class ModelError {

    /** A device's voltage says less about the network than another meter's, since its own sensor errs. */
    private static final double DEVICE_WEIGHT = 0.02;

    /**
     * By what share the true voltage at a place is above the model's.
     *
     * @param doubt the standard deviation of that figure
     * @param scatter how far it strays from one interval to the next
     */
    record Local(double bias, double doubt, double scatter) {}

    final Calibration calibration;
    final double misfit;
    private final Calibration.@Nullable Bias[] biases;
    private final int firstDevice;

    ModelError(Calibration calibration, Meters meters) {
        this.calibration = calibration;
        misfit = calibration.misfit();

        firstDevice = meters.uncontrolled().size();
        Map<String, Calibration.Bias> byMeter = new HashMap<>();
        calibration
                .biases()
                .forEach(bias -> Optional.ofNullable(meters.named(bias.meter()))
                        .ifPresent(meter -> byMeter.put(meters.behind(meter).key(), bias)));
        biases = new Calibration.Bias[meters.all().size()];
        for (int m = 0; m < biases.length; m++) {
            biases[m] = byMeter.get(meters.all().get(m).key());
        }
    }

    /** By what share a device's sensor reads above the model's voltage. */
    double sensorError(int device) {
        Calibration.Bias own = biases[firstDevice + device];
        return own == null ? 0 : own.mean();
    }

    double sensorDoubt(int device) {
        Calibration.Bias own = biases[firstDevice + device];
        return own == null || own.mismatched() ? Calibration.SENSOR_DOUBT : own.doubt();
    }

    /**
     * Interpolates the meters' biases. The meters whose injections raise a voltage most are those nearest to it.
     *
     * @param nearness the voltage's derivative by the power injected at each meter
     */
    Local near(double[] nearness) {
        double total = 0;
        double bias = 0;
        double doubts = 0;
        double scatters = 0;
        for (int m = 0; m < biases.length; m++) {
            Calibration.Bias own = biases[m];
            if (own != null && nearness[m] > 0) {
                double squared = nearness[m] * nearness[m];
                double weight = squared * squared * (m < firstDevice ? 1 : DEVICE_WEIGHT);
                total += weight;
                bias += weight * own.mean();
                doubts += weight * weight * own.doubt() * own.doubt();
                scatters += weight * weight * own.scatter() * own.scatter();
            }
        }
        return total > 0
                ? new Local(bias / total, Math.sqrt(doubts) / total, Math.sqrt(scatters) / total)
                : new Local(0, 0, 0);
    }
}
