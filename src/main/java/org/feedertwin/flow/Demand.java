package org.feedertwin.flow;

import java.util.List;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.VoltageResponse;
import org.jspecify.annotations.Nullable;

/**
 * What every pair draws at one instant: the only part of the network that is not linear.
 *
 * <p>With u the voltage across a pair and S = P + jQ the power that it takes, its current is i = conj(S / u).
 */
final class Demand {
    private static final double DIFFERENCE_STEP_PU = 1e-6;

    private final Pairs pairs;
    private final double[] kw;
    private final double[] kvar;
    /** Null for constant power. */
    private final @Nullable VoltageResponse[] responses;

    /** @param setpoints null where devices are left alone */
    Demand(Feeder feeder, Pairs pairs, Conditions conditions, @Nullable Setpoints setpoints) {
        this.pairs = pairs;
        kw = new double[pairs.count()];
        kvar = new double[kw.length];
        responses = new VoltageResponse[kw.length];
        List<Load> loads = feeder.network().loads();
        for (int k = 0; k < loads.size(); k++) {
            set(
                    k,
                    conditions.loadKw(k),
                    conditions.loadKvar(k),
                    conditions.hasLoadReading(k) ? null : loads.get(k).response());
        }
        List<Generator> generators = feeder.network().generators();
        for (int k = 0; k < generators.size(); k++) {
            Generator generator = generators.get(k);
            boolean constant = conditions.hasGeneratorReading(k) || generator.hold() != null;
            set(
                    pairs.firstGenerator + k,
                    -conditions.generatorKw(k),
                    -conditions.generatorKvar(k),
                    constant ? null : generator.response());
        }
        for (int k = 0; k < feeder.devices().size(); k++) {
            Generator stated = feeder.devices().get(k).stated();
            if (setpoints != null) {
                set(pairs.firstDevice + k, -setpoints.pKw(k), -setpoints.qKvar(k), null);
            } else if (stated != null && !conditions.hasAvailableReading(k)) {
                double kvar = conditions.statedKvar(k);
                set(
                        pairs.firstDevice + k,
                        -feeder.devices().get(k).activeLimitKw(conditions.availableKw(k), kvar),
                        -kvar,
                        stated.response());
            } else {
                set(pairs.firstDevice + k, -conditions.unlimitedKw(k), 0, null);
            }
        }
    }

    private void set(int unit, double unitKw, double unitKvar, @Nullable VoltageResponse response) {
        for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
            kw[pair] = unitKw * pairs.share[pair];
            kvar[pair] = unitKvar * pairs.share[pair];
            responses[pair] = response instanceof VoltageResponse.ConstantPower ? null : response;
        }
    }

    /** For a generator that holds a voltage, whose reactive power the iteration finds. */
    void setUnitKvar(int unit, double takenKvar) {
        for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
            kvar[pair] = takenKvar * pairs.share[pair];
        }
    }

    /** The power that a pair takes at a voltage of this size. */
    Complex power(int pair, double voltagePu) {
        VoltageResponse response = responses[pair];
        if (response == null) {
            return new Complex(kw[pair], kvar[pair]);
        }
        double v = voltagePu / pairs.ratedPu[pair];
        return new Complex(kw[pair] * response.activeFactor(v), kvar[pair] * response.reactiveFactor(v));
    }

    Complex unitPower(int unit, double[] x) {
        Complex sum = Complex.ZERO;
        for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
            sum = sum.plus(power(pair, pairs.across(pair, x).abs()));
        }
        return sum;
    }

    /** Adds {@code factor} times the currents that are drawn at the voltages x. */
    void addCurrents(double[] x, double factor, double[] currents) {
        addCurrents(pairs.from, pairs.to, x, factor, currents);
    }

    /** The same in vectors where each pair lies between these rows, and ground is last. */
    void addCurrents(int[] from, int[] to, double[] x, double factor, double[] currents) {
        for (int pair = 0; pair < kw.length; pair++) {
            double re = x[from[pair]] - x[to[pair]];
            double im = x[from[pair] + 1] - x[to[pair] + 1];
            double squared = re * re + im * im;
            double p = kw[pair];
            double q = kvar[pair];
            VoltageResponse response = responses[pair];
            if (response != null) {
                double v = Math.sqrt(squared) / pairs.ratedPu[pair];
                p *= response.activeFactor(v);
                q *= response.reactiveFactor(v);
            }
            if (p != 0 || q != 0) {
                double scale = factor / squared;
                double real = (p * re + q * im) * scale;
                double imaginary = (p * im - q * re) * scale;
                currents[from[pair]] += real;
                currents[from[pair] + 1] += imaginary;
                currents[to[pair]] -= real;
                currents[to[pair] + 1] -= imaginary;
            }
        }
        LinearNetwork.clearGround(currents);
    }

    /** Adds the currents' derivatives: di = conj(dS / u) - conj(S du / u^2), with dS = S'(|u|) d|u|. */
    void addDerivatives(double[] x, BlockMatrix jacobian) {
        for (int pair = 0; pair < kw.length; pair++) {
            if (kw[pair] == 0 && kvar[pair] == 0) {
                continue;
            }
            Complex u = pairs.across(pair, x);
            double size = u.abs();
            Complex turning = power(pair, size).over(u.times(u)).conjugate().times(-1);
            Complex swelling = power(pair, size + DIFFERENCE_STEP_PU)
                    .minus(power(pair, size - DIFFERENCE_STEP_PU))
                    .over(u)
                    .conjugate()
                    .times(1 / (2 * DIFFERENCE_STEP_PU * size));
            pairs.stamp(
                    pair,
                    jacobian,
                    x.length - 2,
                    turning.re() + swelling.re() * u.re(),
                    turning.im() + swelling.re() * u.im(),
                    turning.im() + swelling.im() * u.re(),
                    -turning.re() + swelling.im() * u.im());
        }
    }
}
