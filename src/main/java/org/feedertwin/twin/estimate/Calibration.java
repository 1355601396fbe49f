package org.feedertwin.twin.estimate;

import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.twin.forecast.Smoothing;

/**
 * How the feeder differs from its model, as measured voltages tell.
 *
 * @param source what to add to the factor on the source's voltage
 * @param impedance by what share voltages rise and drop more than the model's
 * @param unmetered by what share the unmetered loads draw more than was guessed
 * @param covariance of the errors of those three, row by row
 * @param sourceStep the root mean square of the source's change from one interval to the next
 * @param worstSourceStep the largest such change, fading over days
 * @param highestSource the largest {@code source}, fading over weeks
 * @param biases of the meters that report a voltage
 */
public record Calibration(
        double source,
        double impedance,
        double unmetered,
        List<Double> covariance,
        double sourceStep,
        double worstSourceStep,
        double highestSource,
        List<Bias> biases) {
    static final int STATES = 3;

    /** The standard deviations of the three while no voltage has been measured. */
    static final List<Double> PRIOR = List.of(0.002, 0.04, 0.3);

    public static final Calibration NONE = new Calibration(0, 0, 0, priorCovariance(), 0.0015, 0, 0, List.of());

    /** The largest step of recent days counts as no more than this many standard deviations. */
    private static final double WORST_DEVIATIONS = 3;

    /**
     * What remains of a meter's difference from the model, as a share of its voltage.
     *
     * @param scatter the root mean square about {@code mean}
     * @param mismatched whether its last voltage was too far from the model's to be believed
     */
    public record Bias(String meter, double mean, double scatter, boolean mismatched) {
        public Bias {
            mean = Smoothing.stored(mean);
            scatter = Smoothing.stored(scatter);
        }
    }

    public Calibration {
        covariance = List.copyOf(covariance);
        biases = List.copyOf(biases);
    }

    private static List<Double> priorCovariance() {
        return IntStream.range(0, STATES * STATES)
                .mapToObj(k -> k / STATES == k % STATES ? PRIOR.get(k / STATES) * PRIOR.get(k / STATES) : 0.0)
                .toList();
    }

    /** No more than a source that is known to stand this much higher. */
    public static Calibration ofSource(double source) {
        return new Calibration(source, 0, 0, NONE.covariance, 0, 0, source, List.of());
    }

    /** The variance, one interval ahead, of something with these derivatives by the three. */
    public double variance(double perSource, double perImpedance, double perUnmetered) {
        double[] h = {perSource, perImpedance, perUnmetered};
        double step = perSource * Math.max(sourceStep, worstSourceStep / WORST_DEVIATIONS);
        double sum = 0;
        for (int k = 0; k < STATES * STATES; k++) {
            sum += h[k / STATES] * covariance.get(k) * h[k % STATES];
        }
        return Math.max(0, sum) + step * step;
    }
}
