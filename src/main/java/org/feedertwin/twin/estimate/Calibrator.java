package org.feedertwin.twin.estimate;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.feedertwin.conic.Vectors;
import org.feedertwin.twin.estimate.Calibration.Bias;
import org.feedertwin.twin.forecast.Smoothing;

/**
 * Corrects the model from measured voltages, with a Kalman filter.
 *
 * <p>The state x is the source's offset, the relative error of the impedances, and that of the unmetered loads. A meter
 * sees the residual r = h'x + b + noise, where h holds the derivatives of its voltage and b is its own bias. The source
 * is let free in every interval, the unmetered loads wander, and the impedances hardly move; what the three cannot explain
 * goes into b, which has a filter of its own. It is doubted more at first for a device, whose sensor is no revenue meter.
 */
final class Calibrator {
    private static final int STATES = Calibration.STATES;

    /** How far each state may move in half an hour, as a standard deviation. */
    private static final double[] WANDER = {0.01, 0.002, 0.05};

    private static final double FIRST_SCATTER = 0.002;
    private static final double LEAST_SCATTER = 0.0002;
    private static final double FIRST_METER_DOUBT = 0.0005;
    

    /** How far a bias may move in an interval, as a share of its meter's scatter. */
    private static final double BIAS_WANDER = 0.03;

    /** A residual is not believed if it is this far from its fellows', or theirs is three times as far from the model. */
    private static final double MISMATCH = 0.05;

    private Calibrator() {}

    /**
     * One meter's voltage against the model's at the last calibration, with its derivatives, all as shares of it.
     *
     * @param residual before any correction for the impedances
     */
    record Observation(
            String meter,
            boolean ofDevice,
            double residual,
            double perSource,
            double perImpedance,
            double perUnmetered) {
        private double[] h() {
            return new double[] {perSource, perImpedance, perUnmetered};
        }
    }

    static Calibration learn(
            Calibration before, List<Observation> observations, Set<String> meters, Duration interval) {
        Map<String, Bias> biases = new TreeMap<>();
        before.biases().stream()
                .filter(bias -> meters.contains(bias.meter()))
                .forEach(bias -> biases.put(bias.meter(), bias));
        List<Observation> believed = screen(observations, biases);
        if (believed.isEmpty()) {
            return unobserved(before, List.copyOf(biases.values()), interval);
        }
        double halfHours = interval.toSeconds() / 1800.0;
        double[] p =
                before.covariance().stream().mapToDouble(Double::doubleValue).toArray();
        for (int k = 0; k < STATES; k++) {
            double most = k == 0 ? 1 : Calibration.PRIOR.get(k) * Calibration.PRIOR.get(k);
            p[k * STATES + k] =
                    Math.max(p[k * STATES + k], Math.min(most, p[k * STATES + k] + WANDER[k] * WANDER[k] * halfHours));
        }
        // The flow was solved at the last source and unmetered loads, so those two are changes; the impedance is whole.
        double[] x = {0, before.impedance(), 0};
        for (Observation seen : believed) {
            Bias bias = Objects.requireNonNull(biases.get(seen.meter()));
            update(
                    x,
                    p,
                    seen.h(),
                    seen.residual() - bias.mean(),
                    Math.hypot(Math.max(LEAST_SCATTER, bias.scatter()), bias.doubt()));
        }
        for (Observation seen : believed) {
            Bias bias = Objects.requireNonNull(biases.get(seen.meter()));
            double error = seen.residual() - bias.mean() - Vectors.dot(seen.h(), x);
            biases.put(seen.meter(), learnt(bias, error));
        }
        double source = Smoothing.clamp(before.source() + x[0], -3 * MISMATCH, 3 * MISMATCH);
        // The first measurement finds where the source stands, which is no step.
        double step = before.biases().isEmpty() ? 0 : Math.abs(x[0]);
        return new Calibration(
                source,
                Smoothing.clamp(x[1], -0.3, 0.6),
                Smoothing.clamp(before.unmetered() + x[2], -1, 3),
                Arrays.stream(p).map(value -> value + 0.0).boxed().toList(),
                Math.max(LEAST_SCATTER, Smoothing.rms(before.sourceStep(), step, Smoothing.weight(0.1, interval))),
                Math.max(step, before.worstSourceStep() * (1 - Smoothing.weight(0.004, interval))),
                Math.max(source, Smoothing.toward(before.highestSource(), source, Smoothing.weight(0.001, interval))),
                List.copyOf(biases.values()));
    }

    private static Bias learnt(Bias bias, double error) {
        double noise = Math.max(LEAST_SCATTER, bias.scatter());
        double variance = bias.doubt() * bias.doubt() + BIAS_WANDER * BIAS_WANDER * noise * noise;
        double gain = variance / (variance + noise * noise);
        return new Bias(
                bias.meter(),
                bias.mean() + gain * error,
                Smoothing.rms(bias.scatter(), Math.sqrt(1 - gain) * error, 0.1),
                false,
                Math.sqrt((1 - gain) * variance));
    }

    private static List<Observation> screen(List<Observation> observations, Map<String, Bias> biases) {
        double[] residuals = observations.stream()
                .mapToDouble(Observation::residual)
                .sorted()
                .toArray();
        List<Observation> believed = new ArrayList<>();
        for (Observation seen : observations) {
            double lower = residuals[(residuals.length - 1) / 2];
            double upper = residuals[residuals.length / 2];
            double middle = Math.abs(lower) < Math.abs(upper) ? lower : upper;
            boolean mismatched = Math.abs(middle) > 3 * MISMATCH || Math.abs(seen.residual() - middle) > MISMATCH;
            Bias old = biases.getOrDefault(
                    seen.meter(),
                    new Bias(
                            seen.meter(),
                            0,
                            FIRST_SCATTER,
                            false,
                            seen.ofDevice() ? Calibration.SENSOR_DOUBT : FIRST_METER_DOUBT));
            biases.put(seen.meter(), new Bias(seen.meter(), old.mean(), old.scatter(), mismatched, old.doubt()));
            if (!mismatched) {
                believed.add(seen);
            }
        }
        return believed;
    }

    /** Without measurements, the doubt about all three grows back to what it was at first. */
    private static Calibration unobserved(Calibration before, List<Bias> biases, Duration interval) {
        double weight = Smoothing.weight(0.1, interval);
        List<Double> covariance = IntStream.range(0, STATES * STATES)
                .mapToObj(k -> Smoothing.toward(
                                before.covariance().get(k),
                                Calibration.NONE.covariance().get(k),
                                weight)
                        + 0.0)
                .toList();
        return new Calibration(
                before.source(),
                before.impedance(),
                before.unmetered(),
                covariance,
                biases.isEmpty() ? before.sourceStep() * (1 - weight) : before.sourceStep(),
                before.worstSourceStep(),
                before.highestSource(),
                biases);
    }

    private static void update(double[] x, double[] p, double[] h, double measured, double noise) {
        double[] ph = new double[STATES];
        Arrays.setAll(ph, row -> Vectors.dot(Arrays.copyOfRange(p, row * STATES, (row + 1) * STATES), h));
        double variance = Vectors.dot(h, ph) + noise * noise;
        double innovation = measured - Vectors.dot(h, x);
        for (int row = 0; row < STATES; row++) {
            x[row] += ph[row] * innovation / variance;
            for (int column = 0; column < STATES; column++) {
                p[row * STATES + column] -= ph[row] * ph[column] / variance;
            }
        }
    }
}
