package org.feedertwin.dispatch;

import java.util.Arrays;
import java.util.List;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.network.Feeder;

/**
 * What a dispatch costs beside its losses, in kW: sun or charging that is held back, and any price on reactive power.
 *
 * <p>Under equal shares it also pays for the largest curtailed share of any inverter, so much that the share is cut
 * first. Every inverter whose curtailment helps then gives the same share, and one whose curtailment is of no use gives
 * none. A mild square evens out what is left, such as a phase that needs less than the worst one.
 */
final class DeviceCost {
    /** Raising the largest share costs as much as this many times that share of all the available power. */
    private static final double LARGEST_SHARE_WEIGHT = 10;

    /** The price of passing a cut by one per unit, in fleet ratings, and the unit of its slack. */
    private static final double CUT_PRICE = 1e2;

    private static final double CUT_UNIT_PU = 0.01;

    private final Controls controls;
    private final DispatchRequest request;
    private final List<DispatchRequest.Terms> terms;
    private final boolean equalShares;
    private final double largestSharePriceKw;

    DeviceCost(Controls controls, DispatchRequest request) {
        this.controls = controls;
        this.request = request;
        terms = request.terms;
        equalShares = request.fairness == Feeder.Fairness.EQUAL_SHARE;
        largestSharePriceKw = equalShares
                ? LARGEST_SHARE_WEIGHT * Arrays.stream(controls.availableKw).sum()
                : 0;
    }

    /** The most that one kW of curtailment can cost, on average over the fleet. */
    double steepness() {
        double most = 1;
        for (int d = 0; d < terms.size(); d++) {
            if (controls.isFree(Controls.active(d))) {
                most = Math.max(most, terms.get(d).prices().perKw() + 2 * perKwSquared(d) * wantedKw(d));
            }
        }
        return most + (equalShares ? LARGEST_SHARE_WEIGHT : 0);
    }

    double at(double[] u) {
        double sum = 0;
        double largestShare = 0;
        for (int d = 0; d < terms.size(); d++) {
            DispatchRequest.Prices prices = terms.get(d).prices();
            if (controls.isFree(Controls.active(d))) {
                double curtailed = wantedKw(d) - Math.signum(controls.unlimitedKw[d]) * u[Controls.active(d)];
                sum += (prices.perKw() + perKwSquared(d) * curtailed) * curtailed;
                largestShare = Math.max(largestShare, curtailed / wantedKw(d));
                for (DispatchRequest.Surcharge step : surcharges(d)) {
                    sum += step.extraPerKw() * Math.max(0, curtailed - step.fromKw());
                }
            }
            if (controls.isFree(Controls.reactive(d))) {
                sum += prices.perKvarSquared() * u[Controls.reactive(d)] * u[Controls.reactive(d)];
            }
        }
        for (DispatchRequest.Cut cut : request.cuts) {
            double excess = -cut.most();
            for (int d = 0; d < terms.size(); d++) {
                excess += cut.perKw().get(d) * u[Controls.active(d)]
                        + cut.perKvar().get(d) * u[Controls.reactive(d)];
            }
            sum += cutPriceKw() * Math.max(0, excess);
        }
        return sum + largestSharePriceKw * largestShare;
    }

    /** Adds the cost after a step from u, times {@code scale}, to a program's objective. */
    void addTo(ProgramBuilder program, double[] u, double scale) {
        request.cuts.forEach(cut -> addCut(program, cut, u, scale));
        int largestShare = equalShares ? program.variable(0, Double.POSITIVE_INFINITY) : -1;
        if (equalShares) {
            program.cost(largestShare, scale * largestSharePriceKw);
        }
        for (int d = 0; d < terms.size(); d++) {
            DispatchRequest.Prices prices = terms.get(d).prices();
            if (controls.isFree(Controls.active(d))) {
                Affine curtailed = Affine.constant(wantedKw(d))
                        .plus(controls.after(Controls.active(d), u), -Math.signum(controls.unlimitedKw[d]));
                program.cost(new Affine().plus(curtailed, scale * prices.perKw()));
                addSurcharges(program, d, curtailed, scale);
                if (perKwSquared(d) > 0) {
                    program.square(scale * perKwSquared(d), curtailed);
                }
                if (equalShares) {
                    program.atMost(Affine.of(largestShare, -1).plus(curtailed, 1 / wantedKw(d)), 0);
                }
            }
            if (controls.isFree(Controls.reactive(d)) && prices.perKvarSquared() > 0) {
                program.square(scale * prices.perKvarSquared(), controls.after(Controls.reactive(d), u));
            }
        }
    }

    /** One variable lies above every piece of the convex sum. */
    private void addSurcharges(ProgramBuilder program, int device, Affine curtailed, double scale) {
        if (surcharges(device).isEmpty()) {
            return;
        }
        int charge = program.variable(0, Double.POSITIVE_INFINITY);
        program.cost(charge, 1);
        double slope = 0;
        double offset = 0;
        for (DispatchRequest.Surcharge step : surcharges(device)) {
            slope += scale * step.extraPerKw();
            offset += scale * step.extraPerKw() * step.fromKw();
            program.atMost(Affine.of(charge, -1).plus(curtailed, slope), offset);
        }
    }

    private void addCut(ProgramBuilder program, DispatchRequest.Cut cut, double[] u, double scale) {
        int slack = program.variable(0, Double.POSITIVE_INFINITY);
        program.cost(slack, scale * cutPriceKw() * CUT_UNIT_PU);
        Affine row = Affine.of(slack, -1);
        for (int d = 0; d < terms.size(); d++) {
            row.plus(controls.after(Controls.active(d), u), cut.perKw().get(d) / CUT_UNIT_PU);
            row.plus(controls.after(Controls.reactive(d), u), cut.perKvar().get(d) / CUT_UNIT_PU);
        }
        program.atMost(row, cut.most() / CUT_UNIT_PU);
    }

    private double cutPriceKw() {
        return CUT_PRICE * controls.fleetKva * (equalShares ? LARGEST_SHARE_WEIGHT : 1);
    }

    private List<DispatchRequest.Surcharge> surcharges(int device) {
        return request.surcharges.getOrDefault(device, List.of());
    }

    /** Cars share what is held back, whatever the rule for the sun. */
    private double perKwSquared(int device) {
        boolean shared = equalShares || controls.unlimitedKw[device] < 0;
        return terms.get(device).prices().perKwSquared() + (shared ? 1 / wantedKw(device) : 0);
    }

    private double wantedKw(int device) {
        return Math.abs(controls.unlimitedKw[device]);
    }
}
