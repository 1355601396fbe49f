package org.feedertwin.twin.estimate;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.twin.forecast.Smoothing;

/**
 * How well each phase of its bus explains one customer's voltage.
 *
 * @param load its name
 * @param phase the one that the twin takes it to be on; 0 while that is the recorded one
 * @param weight how many intervals the figures stand for
 * @param means of the measured voltage less the model's, were it on phase a, b or c
 * @param variances likewise
 * @param confidence in {@code phase}, when it was taken up
 */
public record PhaseEvidence(
        String load, int phase, double weight, List<Double> means, List<Double> variances, double confidence) {

    /** The errors of neighbouring intervals are much alike, so this many count as one. */
    private static final double ALIKE = 3;

    private static final double MEMORY = 96;

    /** No meter is this exact, so a smaller variance proves nothing more. */
    private static final double LEAST_VARIANCE = 1e-7;

    public PhaseEvidence {
        means = means.stream().map(Smoothing::stored).toList();
        variances = variances.stream()
                .map(variance -> Math.rint(variance * 1e12) / 1e12)
                .toList();
    }

    static PhaseEvidence none(String load, int phase, double confidence) {
        return new PhaseEvidence(load, phase, 0, List.of(0.0, 0.0, 0.0), List.of(0.0, 0.0, 0.0), confidence);
    }

    PhaseEvidence plus(double[] residuals) {
        double share = 1 / (weight + 1);
        return new PhaseEvidence(
                load,
                phase,
                Math.min(MEMORY, weight + 1),
                IntStream.range(0, 3)
                        .mapToObj(k -> Smoothing.toward(means.get(k), residuals[k], share))
                        .toList(),
                IntStream.range(0, 3)
                        .mapToObj(k -> (1 - share)
                                * (variances.get(k)
                                        + share * (residuals[k] - means.get(k)) * (residuals[k] - means.get(k))))
                        .toList(),
                confidence);
    }

    /** From 1 to 3. A steady difference may be the meter's own, so only the variance counts. */
    int likeliest() {
        return 1 + variances.indexOf(Collections.min(variances));
    }

    /** The variance on one phase over that on the likeliest. */
    double ratio(int other) {
        return (variances.get(other - 1) + LEAST_VARIANCE) / (variances.get(likeliest() - 1) + LEAST_VARIANCE);
    }

    /** The logarithm of the odds on the likeliest phase against another. */
    double logOdds(int other) {
        return Math.max(0, weight - ALIKE) / ALIKE / 2 * StrictMath.log(ratio(other));
    }
}
