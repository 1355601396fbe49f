package org.feedertwin.twin.estimate;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.feedertwin.twin.estimate.Calibration.Bias;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.jspecify.annotations.Nullable;

/**
 * Carries the calibration from one estimate to the next, as a Kalman filter does.
 *
 * <p>The source is let free in every interval, the unmetered loads wander, and the impedances hardly move. What the
 * other measurements do not predict of a meter's voltage goes into its own bias, which has a filter of its own. That is
 * doubted more at first for a device, whose sensor is no revenue meter.
 */
final class Calibrator {

    private static final int STATES = Calibration.STATES;

    /** How far each state may move in half an hour, as a standard deviation. */
    private static final double[] WANDER = {0.01, 0.002, 0.05};

    private static final double FIRST_SCATTER = 0.002;
    private static final double LEAST_SCATTER = 0.0003;
    private static final double FIRST_METER_DOUBT = 0.0005;

    /** How far a bias may move in an interval, as a share of its meter's scatter. */
    private static final double BIAS_WANDER = 0.03;

    /** A larger surprise, in standard deviations, teaches no more than this one. */
    private static final double MOST_SURPRISE = 4;

    /** A step of the source is a jump if it is this large, and this many times the usual one. */
    private static final double LEAST_JUMP = 0.015;

    private static final double JUMP_STEPS = 5;
    private static final double JUMP_HOURS = 48;

    private final Calibration before;
    private final Duration interval;
    private final Map<String, Bias> biases;

    Calibrator(Calibration before, Meters meters, Duration interval) {
        this.before = before;
        this.interval = interval;
        biases = before.biasByMeter();
        biases.keySet().removeIf(meter -> meters.named(meter) == null);
    }

    private Bias bias(Meter meter) {
        return biases.getOrDefault(
                meter.key(),
                new Bias(
                        meter.key(),
                        0,
                        FIRST_SCATTER,
                        false,
                        meter.kind() == Meter.Kind.DEVICE ? Calibration.SENSOR_DOUBT : FIRST_METER_DOUBT));
    }

    Measurement voltage(Meter meter, double volts) {
        Bias bias = bias(meter);
        return new Measurement(
                meter,
                Measurement.Quantity.VOLTAGE,
                volts / (1 + bias.mean()),
                Math.max(volts, meter.baseVolts()) * Math.hypot(Math.max(LEAST_SCATTER, bias.scatter()), bias.doubt()));
    }

    /** The covariance of the three, an interval after they were estimated. */
    double[][] wandered(boolean voltages) {
        double[][] covariance = new double[STATES][STATES];
        for (int k = 0; k < STATES * STATES; k++) {
            covariance[k / STATES][k % STATES] = before.covariance().get(k);
        }
        for (int k = 0; k < STATES; k++) {
            double most = k == 0 && voltages ? 1 : Calibration.PRIOR.get(k) * Calibration.PRIOR.get(k);
            covariance[k][k] = Math.max(
                    covariance[k][k],
                    Math.min(most, covariance[k][k] + WANDER[k] * WANDER[k] * (double) interval.toSeconds() / 1800));
        }
        return covariance;
    }

    Calibration after(StateEstimator.State state) {
        List<StateEstimator.Checked> voltages = state.measurements().stream()
                .filter(each -> each.measurement().quantity() == Measurement.Quantity.VOLTAGE)
                .toList();
        voltages.forEach(checked -> biases.put(checked.measurement().meter().key(), learnt(checked)));
        double source = Smoothing.clamp(
                before.source() + state.calibrated().get(0), -3 * StateEstimator.MISMATCH, 3 * StateEstimator.MISMATCH);
        // Of a step, only what stands out from the estimate's own error counts. The first finds where the source
        // stands, which is no step.
        double doubt = Math.sqrt(state.covariance().get(0));
        double moved = before.biases().isEmpty()
                ? 0
                : Math.sqrt(Math.max(0, (source - before.source()) * (source - before.source()) - doubt * doubt));
        boolean jumped = moved > Math.max(LEAST_JUMP, JUMP_STEPS * Math.max(doubt, before.sourceStep()));
        Calibration.Jump jump = jump(source, jumped);
        double step = jumped ? before.sourceStep() : moved;
        double fading = Smoothing.toward(before.highestSource(), source, Smoothing.weight(0.001, interval));
        return new Calibration(
                source,
                Smoothing.clamp(before.impedance() + state.calibrated().get(1), -0.3, 0.6),
                Smoothing.clamp(before.unmetered() + state.calibrated().get(2), -1, 3),
                state.covariance(),
                voltages.isEmpty() && !biases.isEmpty()
                        ? before.sourceStep()
                        : Smoothing.rms(before.sourceStep(), step, Smoothing.weight(0.1, interval)),
                Math.max(step, before.worstSourceStep() * (1 - Smoothing.weight(0.004, interval))),
                jump == null ? Math.max(source - 2 * doubt, fading) : before.highestSource(),
                List.copyOf(biases.values()),
                jump);
    }

    private Calibration.@Nullable Jump jump(double source, boolean jumped) {
        Calibration.Jump open = before.jump();
        if (open == null) {
            return jumped ? new Calibration.Jump(before.source(), JUMP_HOURS) : null;
        }
        double hoursLeft = open.hoursLeft() - (double) interval.toSeconds() / 3600;
        boolean back = jumped && Math.abs(source - open.from()) < Math.abs(before.source() - open.from());
        return back || hoursLeft <= 0 ? null : new Calibration.Jump(open.from(), hoursLeft);
    }

    /** A voltage that is not believed still widens its scatter a little, so that a meter that has truly changed comes back. */
    private Bias learnt(StateEstimator.Checked checked) {
        Measurement measured = checked.measurement();
        Bias bias = bias(measured.meter());
        double volts = Math.max(measured.value(), measured.meter().baseVolts());
        if (Math.abs(checked.surprise()) > StateEstimator.MISMATCH * volts) {
            return new Bias(bias.meter(), bias.mean(), bias.scatter(), true, bias.doubt());
        }
        double noise = Math.max(LEAST_SCATTER, bias.scatter());
        double expected = checked.expected() / volts;
        double deviations = Smoothing.clamp(checked.surprise() / checked.expected(), -MOST_SURPRISE, MOST_SURPRISE);
        double gain = bias.doubt() * bias.doubt() / (expected * expected);
        double own = noise * noise / (expected * expected);
        return new Bias(
                bias.meter(),
                bias.mean() + gain * deviations * expected,
                Smoothing.rms(noise, noise * Math.abs(deviations), 0.1 * own),
                false,
                Math.hypot(
                        Math.sqrt(Math.max(0, 1 - gain)) * bias.doubt(),
                        BIAS_WANDER * noise * Math.max(1, deviations * deviations)));
    }
}
