package org.feedertwin.twin.plan;

import java.util.List;
import java.util.Objects;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.Smoothing;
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

    /** A sun far below its forecast is a rare event already, so it gets only this share of the room for other ones. */
    private static final double UNLIKELY_SUN = 0.8;

    /** At this loss rate and above, the limit must survive the loss of the one command that matters most. */
    private static final double FULL_LOSS_RATE = 0.01;

    /** The share of a meter's scatter that is taken to be real, and not its own noise. */
    private static final double REAL_SCATTER = 0.5;

    /** Where room is short, the sun's part of it against the caution's. */
    private static final double SUN_PART = 1.0 / 3;

    private static final double MANY_LOADS = 10;
    private static final double LEAST_TAIL = 0.1;
    private static final double MOST_TAIL = 0.5;

    /**
     * A load's part in a root sum of squares may be this many times what it can fall. Held to just that, a few loads that
     * may each stop would get far less room than their stopping together needs.
     */
    private static final double MOST_FALL = 2;

    private final Situation situation;
    private final Surroundings surroundings;
    private final double[] perKw;
    private final double[] perKvar;
    private final boolean isVoltage;
    private final double perSource;

    /** What the loads and generators add to the excess: all of them, and the unmetered ones as they were guessed. */
    private final double fromLoads;

    private final double fromUnmetered;
    /** What half of the reactive power at the planner's command can take off the excess. */
    private final double reactiveRelief;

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
        double relief = 0;
        for (int i = 0; i < devices; i++) {
            nearness[draws.size() + i] = gradient.perDeviceKw(i);
            perKw[i] = slope * nearness[draws.size() + i];
            perKvar[i] = slope * gradient.perDeviceKvar(i);
            relief += Math.abs(perKvar[i]) * surroundings.freeKvar(i) / 2;
        }
        reactiveRelief = relief;
        double z = situation.deviations();
        double all = 0;
        double common = 0;
        double unmetered = 0;
        double[] harms = new double[draws.size()];
        for (int j = 0; j < draws.size(); j++) {
            Consumption.Draw draw = draws.get(j);
            double byKw = j < loads ? gradient.perLoadKw(j) : gradient.perGeneratorKw(j - loads);
            double byKvar = j < loads ? gradient.perLoadKvar(j) : gradient.perGeneratorKvar(j - loads);
            nearness[j] = j < loads ? -byKw : byKw;
            double effect = slope * (byKw * draw.kw() + byKvar * draw.kvar());
            all += effect;
            common += j < loads ? effect : 0;
            unmetered += draw.basis() == Consumption.Basis.UNMETERED ? effect : 0;
            harms[j] = slope * (byKw + byKvar * draw.kvarPerKw());
        }
        double squares = ownSquares(draws, harms, z);
        Consumption consumption = situation.consumption();
        squares += square(
                common * (common < 0 ? Math.min(1, z * consumption.commonFall()) : z * consumption.commonRise()));
        fromLoads = all;
        fromUnmetered = unmetered / Math.max(0.3, 1 + situation.calibration().unmetered());
        perSource = slope * gradient.perSourceScale();
        Surroundings.Local local = isVoltage ? surroundings.near(nearness) : new Surroundings.Local(0, 0);
        bias = slope * local.bias();
        double deadBand = isVoltage ? situation.caution() * surroundings.tapStepPu() : 0;
        steadySquares = squares + square(z * REAL_SCATTER * local.scatter()) + square(deadBand);
    }

    /** One load's errors have long tails, which the sum of many loses. So the fewer that matter, the more room they get. */
    private static double ownSquares(List<Consumption.Draw> draws, double[] harms, double deviations) {
        double seconds = 0;
        double fourths = 0;
        for (double harm : harms) {
            seconds += square(harm);
            fourths += square(square(harm));
        }
        double concentration = fourths > 0 ? fourths / square(seconds) : 0;
        double z = deviations * (1 + Smoothing.clamp(concentration - 1 / MANY_LOADS, LEAST_TAIL, MOST_TAIL));
        double rises = 0;
        double falls = 0;
        double allOff = 0;
        for (int j = 0; j < harms.length; j++) {
            Consumption.Draw draw = draws.get(j);
            if (harms[j] > 0) {
                rises += square(harms[j] * z * draw.riseKw());
            } else if (harms[j] < 0) {
                falls += square(harms[j] * Math.min(z * draw.fallKw(), MOST_FALL * draw.roomKw()));
                allOff -= harms[j] * draw.roomKw();
            }
        }
        return rises + Math.min(falls, square(allOff));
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

    /**
     * Beside a source or a regulator that stands near the limit, the whole allowance cannot be had even with every
     * inverter off. Chance then gets most of the room that there is, and the sun the rest.
     *
     * @param idleExcess the excess with no device injecting anything
     */
    double mostSpread(double idleExcess) {
        double caution = situation.caution();
        return Math.max(0, reactiveRelief - idleExcess) * caution / (caution + SUN_PART);
    }

    /** The room that all the reactive power could make. More than that would rest on active power, which a cloud takes away. */
    double roomWithoutSun(double idleExcess) {
        return Math.max(0, 2 * reactiveRelief - idleExcess);
    }

    /** @param lesserSuns whether to cover every level of sun below this sky's as well */
    double allowance(Sky sky, Setpoints orders, Setpoints output, boolean lesserSuns, double mostSpread) {
        Calibration calibration = situation.calibration();
        double rise = isVoltage ? fromLoads + effect(output) : 0;
        double chance =
                steadySquares + square(situation.deviations()) * calibration.variance(perSource, rise, fromUnmetered);
        double squares = Math.min(chance, square(mostSpread)) + square(lostCommands(sky, output));
        double spread = lesserSuns ? worstLevel(output, squares) : sky.allowanceShare() * Math.sqrt(squares);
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
            double share = step * LEVEL_STEP < sun.lowLevel() ? UNLIKELY_SUN : 1;
            worst = Math.max(worst, change + share * Math.sqrt(squares + roofs));
        }
        return worst;
    }

    private double doubts(Sky sky, Setpoints orders, Setpoints output) {
        double sum = 0;
        for (int i = 0; i < perKw.length; i++) {
            double worst = 0;
            for (Stance.Doubt doubt : situation.stances().get(i).doubts()) {
                double limitKw = Objects.requireNonNullElse(doubt.limitKw(), orders.pKw(i));
                worst = Math.max(worst, harm(i, sky, output, limitKw, doubt.kvar()));
            }
            sum += worst;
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
            double harm = stance.doubts().isEmpty() ? harm(i, sky, output, stance.fallbackKw(), 0) : 0;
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
