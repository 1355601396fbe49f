package org.feedertwin.twin.plan;

import java.util.Arrays;
import java.util.List;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.control.RegulatorResponse;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Device;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.forecast.Consumption;
import org.jspecify.annotations.Nullable;

/**
 * One limit in one power flow, with the room that it needs for what is not known. Derivatives count the answers of the devices' curves and of the regulators, and are signed so that a positive number is a move towards the limit.
 *
 * <p>Its excess is that of the power flow, plus the model's known bias, plus the regulators' bands, plus what doubted devices may do, plus the way
 * that is left from this power flow to the limit's own {@link DesignPoint}.
 */
final class ChanceConstraint {

    /** At this loss rate and above, the limit must survive the loss of the commands that matter most. */
    private static final double FULL_LOSS_RATE = 0.01;

    /** The share of a meter's scatter that is taken to be real, and not its own noise. */
    private static final double REAL_SCATTER = 0.5;

    /** Beside a source that stands near the limit, no command can make the whole allowance. Chance gets this share of what can be made. */
    private static final double MOST_ROOM = 0.75;

    final ScenarioFlow at;
    final NetworkLimit limit;

    /** With the known bias, and no allowance. */
    final double barePu;

    final double excessPu;
    final Deviation designPoint;
    private final RegulatorResponse.@Nullable Regulated regulated;
    private final double[] perKw;
    private final double[] perKvar;

    ChanceConstraint(ScenarioFlow at, NetworkLimit.Excess found) {
        this.at = at;
        limit = found.limit();
        Sensitivity.Gradient atFixedTaps = at.derivatives().network().of(limit.gauge());
        // Taps hardly move a current.
        regulated = limit.isVoltage() ? at.derivatives().regulators().of(atFixedTaps) : null;
        Sensitivity.Gradient byPower = regulated == null ? atFixedTaps : regulated.gradient();
        int devices = at.problem.devices.size();
        double slope = limit.slope() * (limit.isVoltage() ? at.scale : 1);
        perKw = new double[devices];
        perKvar = new double[devices];
        Arrays.setAll(perKw, d -> slope * byPower.perDeviceKw(d));
        Arrays.setAll(perKvar, d -> slope * byPower.perDeviceKvar(d));
        double[] nearness = new double[at.deviation.drawKw.length + devices];
        Deviation gradient = gradient(byPower, slope, nearness);

        ModelError.Local local =
                limit.isVoltage() ? at.problem.modelError.near(nearness) : new ModelError.Local(0, 0, 0);
        // Curves correct a true change of the voltage, here as they do one of the source.
        double scatter = REAL_SCATTER * local.scatter() * Math.min(1, Math.abs(gradient.source));
        double deadBandPu = regulated == null ? 0 : Math.min(1, at.problem.settings.caution()) * regulated.band();
        // The model errs no more for a feeder that moves within its intervals.
        var point = new DesignPoint(
                at,
                gradient,
                square(at.problem.settings.deviations() * at.scenario.caution())
                        * (square(local.doubt())
                                + square(scatter)
                                + square(at.problem.settings.leastErrorPu())
                                + (limit.isVoltage() ? square(at.problem.modelError.misfit) : 0)));
        barePu = found.pu() + limit.slope() * (local.bias() + (regulated == null ? 0 : regulated.onTarget()));
        double forecastPu = barePu - gradient.dot(at.deviation);
        double mostPu = MOST_ROOM * Math.max(0, reliefPu() - forecastPu);
        double allowancePu = Math.min(point.allowancePu, Math.max(0, mostPu - deadBandPu));
        designPoint = point.deviation;
        designPoint.scale(point.allowancePu > 0 ? allowancePu / point.allowancePu : 0);
        excessPu = forecastPu + Math.min(mostPu, deadBandPu) + withLapsesPu(allowancePu);
    }

    /** The network with each regulator as far towards the limit as it can rest. */
    PowerFlow worstTaps() {
        return regulated == null
                ? at.flow().powerFlow()
                : at.derivatives().regulators().atEdges(regulated, limit.slope());
    }

    private Deviation gradient(Sensitivity.Gradient byPower, double slope, double[] nearness) {
        List<Consumption.Draw> draws = at.scenario.consumption().draws();
        int loads = at.problem.feeder.network().loads().size();
        ScenarioFlow.Derivatives own = at.derivatives();
        Setpoints output = at.output();
        var gradient = new Deviation(draws.size(), perKw.length);
        double fromPowers = 0;
        for (int j = 0; j < draws.size(); j++) {
            double byKw = j < loads ? byPower.perLoadKw(j) : byPower.perGeneratorKw(j - loads);
            double byKvar = j < loads ? byPower.perLoadKvar(j) : byPower.perGeneratorKvar(j - loads);
            nearness[j] = j < loads ? -byKw : byKw;
            gradient.drawKw[j] = slope * (byKw + byKvar * draws.get(j).kvarPerKw());
            fromPowers +=
                    slope * (byKw * draws.get(j).kw() + byKvar * draws.get(j).kvar())
                            + gradient.drawKw[j] * at.deviation.drawKw[j];
        }
        for (int d = 0; d < perKw.length; d++) {
            nearness[draws.size() + d] = perKw[d] / slope;
            fromPowers += effect(d, output);
            gradient.availableKw[d] = effect(d, perKw[d] > 0 ? own.brighter() : own.dimmer());
            gradient.sensors[d] = effect(d, own.perVoltage());
        }
        for (CustomerSite site : at.problem.fleet.sites()) {
            site.devices().forEach(d -> gradient.drawKw[site.load()] += effect(d, own.perSiteLoad()));
        }
        gradient.source = slope / at.scale * byPower.perSourceScale();
        gradient.impedance = limit.isVoltage() ? fromPowers / at.scale : 0;
        return gradient;
    }

    /** What a change of one device's output adds to the excess. */
    double effect(int device, Setpoints change) {
        return perKw[device] * change.pKw(device) + perKvar[device] * change.qKvar(device);
    }

    double perKw(int device) {
        return perKw[device];
    }

    double perKvar(int device) {
        return perKvar[device];
    }

    /** The most that commands could take off the excess. */
    private double reliefPu() {
        Setpoints output = at.output();
        double sum = 0;
        for (int d = 0; d < perKw.length; d++) {
            Device device = at.problem.devices.get(d);
            sum += at.problem.curtails[d] ? Math.max(0, perKw[d] * output.pKw(d)) : 0;
            if (at.problem.flexes[d]) {
                Flexibility reach = at.problem.outturns.flexibility();
                sum += Math.max(
                        0,
                        perKw[d]
                                * (output.pKw(d)
                                        - (perKw[d] > 0 ? -at.conditions().drawKw(d) : reach.mostKw(d))));
            }
            if (at.problem.givesReactive[d]) {
                sum += perKvar[d] * output.qKvar(d)
                        + Math.abs(perKvar[d])
                                * device.reactiveLimitKvar(
                                        at.scenario.availableKw().get(d), 1);
            }
        }
        return sum;
    }

    /**
     * Every doubted device does its worst. Of the others' commands the usual share is lost, and then those that matter
     * most, by the 4-norm of their harms; that is one more independent risk beside the allowance. So far as a device is counted to lapse, its settings move nothing.
     */
    private double withLapsesPu(double allowancePu) {
        List<Setpoints> lapses = at.derivatives().lapses();
        double caution = Math.min(1, at.problem.settings.caution());
        double rate = caution * at.problem.outturns.lossRate();
        double[] lostPu = new double[perKw.length];
        double sum = 0;
        double fourths = 0;
        for (int d = 0; d < perKw.length; d++) {
            List<Contingency> contingencies = at.problem.control.get(d).contingencies();
            double worstPu = 0;
            Contingency worst = null;
            for (int k = 0; k < contingencies.size(); k++) {
                double harmPu = effect(d, lapses.get(k + 1));
                worst = harmPu > worstPu ? contingencies.get(k) : worst;
                worstPu = Math.max(worstPu, harmPu);
            }
            lostPu[d] = contingencies.isEmpty() ? Math.max(0, effect(d, lapses.get(0))) : 0;
            fourths += square(square(lostPu[d]));
            sum += caution * worstPu + rate * lostPu[d];
            if (worst != null) {
                discount(d, caution, worst.keepsLimits());
            }
        }
        double norm = Math.sqrt(Math.sqrt(fourths));
        double certainty = Math.min(1 - rate, rate / FULL_LOSS_RATE);
        double chancePu = Math.hypot(allowancePu, certainty * norm);
        for (int d = 0; d < perKw.length && rate > 0; d++) {
            if (lostPu[d] > 0) {
                discount(d, rate + square(certainty * lostPu[d] / norm) * lostPu[d] / chancePu, false);
            }
        }
        return sum + chancePu;
    }

    private void discount(int device, double share, boolean keepsLimits) {
        perKw[device] *= keepsLimits ? 1 : 1 - share;
        perKvar[device] *= 1 - share;
    }

    private static double square(double value) {
        return value * value;
    }
}
