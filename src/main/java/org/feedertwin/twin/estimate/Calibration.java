package org.feedertwin.twin.estimate;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.feedertwin.twin.forecast.Smoothing;
import org.jspecify.annotations.Nullable;

/**
 * How the feeder differs from its model, as measurements tell.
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
        List<Bias> biases,
        @Nullable Jump jump) {

    /** The standard deviation of a device's sensor error until it is measured. IEEE 1547 allows it 1 %. */
    public static final double SENSOR_DOUBT = 0.004;

    static final int STATES = 3;

    /** Meters' scatters differ by chance up to this factor on their lower quartile, and by this much in any case. */
    private static final double CHANCE_SPREAD = 1.75;

    private static final double ORDINARY_SCATTER = 0.001;

    /** The standard deviations of the three while nothing has been measured. */
    static final List<Double> PRIOR = List.of(0.002, 0.04, 0.3);

    public static final Calibration NONE = new Calibration(0, 0, 0, priorCovariance(), 0.0015, 0, 0, List.of(), null);

    /** The largest step of recent days counts as no more than this many standard deviations. */
    private static final double WORST_DEVIATIONS = 3;

    /**
     * What remains of a meter's difference from the model, as a share of its voltage.
     *
     * @param scatter the root mean square about {@code mean}
     * @param mismatched whether its last voltage was too far from the model's to be believed
     * @param doubt the standard deviation of {@code mean}
     */
    public record Bias(String meter, double mean, double scatter, boolean mismatched, double doubt) {
        public Bias {
            mean = Smoothing.stored(mean);
            scatter = Smoothing.stored(scatter);
            doubt = Smoothing.stored(doubt);
        }
    }

    /**
     * All voltages moved at once, by far more than the source ever does. A tap upstream and a fault in the readings' path
     * look alike, so for a while the limits are held at both levels.
     *
     * @param from the source before it
     */
    public record Jump(double from, double hoursLeft) {}

    public Calibration {
        covariance = List.copyOf(covariance);
        biases = List.copyOf(biases);
    }

    private static List<Double> priorCovariance() {
        return IntStream.range(0, STATES * STATES)
                .mapToObj(k -> k / STATES == k % STATES ? PRIOR.get(k / STATES) * PRIOR.get(k / STATES) : 0.0)
                .toList();
    }

    /** One that is not kept up to date, with the source free to wander by this standard deviation. */
    public static Calibration fixed(double source, double wander, double impedance, List<Bias> biases) {
        return new Calibration(source, impedance, 0, NONE.covariance, wander, 0, source, biases, null);
    }

    /** By meter. */
    public Map<String, Bias> biasByMeter() {
        Map<String, Bias> byMeter = new TreeMap<>();
        biases.forEach(bias -> byMeter.put(bias.meter(), bias));
        return byMeter;
    }

    /** The covariance of the three, once the source has wandered this many usual steps, times these derivatives by them. */
    public double[] covarianceTimes(double steps, double perSource, double perImpedance, double perUnmetered) {
        double[] h = {perSource, perImpedance, perUnmetered};
        double step = steps * Math.max(sourceStep, worstSourceStep / WORST_DEVIATIONS);
        double[] product = {step * step * perSource, 0, 0};
        for (int k = 0; k < STATES * STATES; k++) {
            product[k / STATES] += covariance.get(k) * h[k % STATES];
        }
        return product;
    }

    /**
     * The standard deviation of the model's error where it fits worst. Noise is much alike at all meters, and a wrong record
     * shows at some, so this is what the scatter there has beyond the others'. One bad meter is too few to raise it.
     */
    public double misfit() {
        double[] scatters = biases.stream()
                .filter(bias -> !bias.mismatched())
                .mapToDouble(Bias::scatter)
                .sorted()
                .toArray();
        if (scatters.length < 3) {
            return 0;
        }
        double worst = scatters[scatters.length - 2];
        double noise = Math.max(ORDINARY_SCATTER, CHANCE_SPREAD * scatters[scatters.length / 4]);
        return Math.sqrt(Math.max(0, worst * worst - noise * noise));
    }

    Calibration withBiases(List<Bias> kept) {
        return new Calibration(
                source, impedance, unmetered, covariance, sourceStep, worstSourceStep, highestSource, kept, jump);
    }

    public double impedanceDeviation() {
        return Math.sqrt(covariance.get(STATES + 1));
    }
}
