package org.feedertwin.study.siting;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Sites with sizes, and what they achieve on the AC power flow over some periods.
 *
 * @param peaks each site's output of the largest magnitude, in kW or kvar; that magnitude is its size
 * @param costKw the objective
 * @param linearCostKw the objective with the investment's linear term alone, which the relaxation bounds
 * @param excessPu the sum of its {@link Excess}
 */
record Design(List<Site> sites, List<Double> peaks, double costKw, double linearCostKw, double excessPu) {
    static final double TOLERANCE_PU = 1e-6;

    /** Those within limits by cost, and after them the others by their excess. */
    static final Comparator<Design> BEST_FIRST = Comparator.comparingDouble(
                    (Design design) -> Math.floor(design.excessPu / TOLERANCE_PU))
            .thenComparingDouble(Design::costKw);

    static Design of(EquippedFeeder feeder, double[] peaks, double lossKw, double excessPu) {
        double investment = 0;
        double linear = 0;
        for (int site = 0; site < peaks.length; site++) {
            Investment price = feeder.allowance(site).investment();
            investment += price.yearly(Math.abs(peaks[site]) / 1000);
            linear += price.marginal(0) * Math.abs(peaks[site]) / 1000;
        }
        double weight = feeder.study().request().kwPerInvestment();
        return new Design(
                feeder.sites(),
                Arrays.stream(peaks).boxed().toList(),
                lossKw + weight * investment,
                lossKw + weight * linear,
                excessPu);
    }

    boolean isFeasible() {
        return excessPu < TOLERANCE_PU;
    }

    boolean beats(Design other) {
        return BEST_FIRST.compare(this, other) < 0;
    }
}
