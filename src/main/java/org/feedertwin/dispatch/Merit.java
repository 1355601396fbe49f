package org.feedertwin.dispatch;

/**
 * Judges a step: cost plus a weight times each zone's violation.
 *
 * <p>Any weight above a zone's multiplier makes the optimum a minimum of this. One that is far above it would refuse
 * good steps for the sake of their small second-order violations, so each follows its own multiplier (Powell's rule).
 */
final class Merit {
    private static final double ABOVE_MULTIPLIER = 1.5;
    private static final double MEMORY = 0.25;

    private final Limits limits;
    private final double[] weights;
    private final double leastWeight;

    Merit(Limits limits, double leastWeight) {
        this.limits = limits;
        this.leastWeight = leastWeight;
        weights = new double[limits.count()];
    }

    void follow(Multipliers multipliers, double priceKw) {
        double[] sums = new double[weights.length];
        multipliers.limits().forEach((limit, price) -> sums[limits.zone(limit)] += price);
        for (int zone = 0; zone < weights.length; zone++) {
            weights[zone] =
                    Math.min(priceKw, Math.max(ABOVE_MULTIPLIER * sums[zone] + leastWeight, MEMORY * weights[zone]));
        }
    }

    double of(OperatingPoint point) {
        return of(point.costKw(), point.sizes());
    }

    double of(double costKw, double[] sizes) {
        double[] violations = limits.zoneViolations(sizes);
        double sum = costKw;
        for (int zone = 0; zone < weights.length; zone++) {
            sum += weights[zone] * violations[zone];
        }
        return sum;
    }
}
