package org.feedertwin.twin.plan;

import java.util.List;
import java.util.Objects;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.SunOutlook;

/**
 * How one limit answers to the devices, and how much room it needs for what is not known. All is to first order, and
 * signed so that a positive number is a move towards the limit.
 *
 * <p>The allowance is the model's known bias, plus what doubted devices may do, plus the root sum of squares of the
 * independent risks: each load's own error, the loads' common error, the calibration, a regulator's dead band, lost
 * commands, and each roof's departure from the common sun. Under the full sky it also covers every lesser level of sun,
 * since output on one phase can hold another's voltage down.
 */
final class Exposure {
    private static final double LEVEL_STEP = 0.05;
    private static final double HIGHEST_LEVEL = 1.3;

    /** At this loss rate and above, the limit must survive the loss of the one command that matters most. */
    private static final double FULL_LOSS_RATE = 0.01;

    /** The share of a meter's scatter that is taken to be real, and not its own noise. */
    private static final double REAL_SCATTER = 0.5;

    private final Situation situation;
    private final Surroundings surroundings;
    private final double[] perKw;
    private final double[] perKvar;
    private final boolean isVoltage;
    private final double perSource;

    /** What the loads and generators add to the excess: all of them, and the unmetered ones as they were guessed. */
    private final double fromLoads;

    private final double fromUnmetered;
    private final double bias;
    private final double steadySquares;

    Exposure(Situation situation, Surroundings surroundings, Limit limit, Sensitivity.Gradient gradient) {
        this.situation = situation;
        this.surroundings = surroundings;
        double slope = limit.slope();
        isVoltage = limit.kind() != Violation.Kind.OVERLOAD;
        int devices = situation.stances().size();
        int loads = situation.feeder().network().loads().size();
        List<Consumption.Draw> draws = situation.consumption().draws();
        perKw = new double[devices];
        perKvar = new double[devices];
        double[] nearness = new double[draws.size() + devices];
        for (int i = 0; i < devices; i++) {
            nearness[draws.size() + i] = gradient.perDeviceKw(i);
            perKw[i] = slope * nearness[draws.size() + i];
            perKvar[i] = slope * gradient.perDeviceKvar(i);
        }
        double z = situation.deviations();
        double all = 0;
        double common = 0;
        double unmetered = 0;
        double squares = 0;
        for (int j = 0; j < draws.size(); j++) {
            Consumption.Draw draw = draws.get(j);
            double byKw = j < loads ? gradient.perLoadKw(j) : gradient.perGeneratorKw(j - loads);
            double byKvar = j < loads ? gradient.perLoadKvar(j) : gradient.perGeneratorKvar(j - loads);
            nearness[j] = j < loads ? -byKw : byKw;
            double effect = slope * (byKw * draw.kw() + byKvar * draw.kvar());
            all += effect;
            common += j < loads ? effect : 0;
            unmetered += draw.basis() == Consumption.Basis.UNMETERED ? effect : 0;
            double harm = slope * (byKw + byKvar * draw.kvarPerKw());
            double swing = harm * (harm > 0 ? z * draw.riseKw() : Math.min(z * draw.fallKw(), draw.roomKw()));
            squares += swing * swing;
        }
        double commonShare = z * situation.consumption().commonError();
        squares += square(common * (common < 0 ? Math.min(1, commonShare) : commonShare));
        fromLoads = all;
        fromUnmetered = unmetered / Math.max(0.3, 1 + situation.calibration().unmetered());
        perSource = slope * gradient.perSourceScale();
        Surroundings.Local local = isVoltage ? surroundings.near(nearness) : new Surroundings.Local(0, 0);
        bias = slope * local.bias();
        double deadBand = isVoltage ? situation.caution() * surroundings.tapStepPu() : 0;
        steadySquares = squares + square(z * REAL_SCATTER * local.scatter()) + square(deadBand);
    }

    double perKw(int device) {
        return perKw[device];
    }

    double perKvar(int device) {
        return perKvar[device];
    }

    /** What the devices add to the excess. */
    double effect(Setpoints output) {
        double sum = 0;
        for (int i = 0; i < perKw.length; i++) {
            sum += perKw[i] * output.pKw(i) + perKvar[i] * output.qKvar(i);
        }
        return sum;
    }

    /** @param lesserSuns whether to cover every level of sun below this sky's as well */
    double allowance(Sky sky, Setpoints orders, Setpoints output, boolean lesserSuns) {
        Calibration calibration = situation.calibration();
        double rise = isVoltage ? fromLoads + effect(output) : 0;
        double squares = steadySquares
                + square(situation.deviations()) * calibration.variance(perSource, rise, fromUnmetered)
                + square(lostCommands(sky, output));
        double spread = lesserSuns ? worstLevel(output, squares) : Math.sqrt(squares);
        return bias + calibration.impedance() * rise + doubts(sky, orders, output) + spread;
    }

    private double worstLevel(Setpoints output, double squares) {
        SunOutlook sun = situation.sun();
        double z = situation.deviations();
        double worst = Math.sqrt(squares);
        boolean anyBelowLimit = true;
        for (int step = 0; anyBelowLimit && step * LEVEL_STEP <= HIGHEST_LEVEL; step++) {
            double change = 0;
            double roofs = 0;
            anyBelowLimit = false;
            for (int i = 0; i < perKw.length; i++) {
                double limit = output.pKw(i);
                double available = Math.max(surroundings.lowKw(i), sun.kwAtLevel(i, step * LEVEL_STEP));
                double kw = Math.min(limit, available);
                double strayed = available * Math.max(0, 1 + Math.copySign(z * sun.scatter(i), perKw[i]));
                change += perKw[i] * (kw - limit);
                roofs += square(perKw[i] * (Math.min(limit, strayed) - kw));
                anyBelowLimit |= available < limit;
            }
            worst = Math.max(worst, change + Math.sqrt(squares + roofs));
        }
        return worst;
    }

    private double doubts(Sky sky, Setpoints orders, Setpoints output) {
        double sum = 0;
        for (int i = 0; i < perKw.length; i++) {
            Stance.Doubt doubt = situation.stances().get(i).doubt();
            if (doubt != null) {
                sum += harm(i, sky, output, Objects.requireNonNullElse(doubt.limitKw(), orders.pKw(i)), doubt.kvar());
            }
        }
        return Math.min(1, situation.caution()) * sum;
    }

    private double lostCommands(Sky sky, Setpoints output) {
        double rate = situation.lossRate();
        if (rate == 0) {
            return 0;
        }
        double largest = 0;
        double squares = 0;
        for (int i = 0; i < perKw.length; i++) {
            Stance stance = situation.stances().get(i);
            double harm = stance.doubt() == null ? harm(i, sky, output, stance.fallbackKw(), 0) : 0;
            largest = Math.max(largest, harm);
            squares += harm * harm;
        }
        double single = Math.min(1, situation.caution() * rate / FULL_LOSS_RATE) * largest;
        return Math.max(single, situation.deviations() * Math.sqrt(rate * squares));
    }

    private double harm(int device, Sky sky, Setpoints output, double limitKw, double kvar) {
        return Math.max(
                0,
                perKw[device] * (sky.kw(device, limitKw, kvar) - output.pKw(device))
                        + perKvar[device] * (sky.kvar(device, kvar) - output.qKvar(device)));
    }

    private static double square(double value) {
        return value * value;
    }
}
