package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.forecast.SunOutlook;

/**
 * Puts an uncertain interval to the dispatcher as one instant: that in which every inverter is at its limit.
 *
 * <p>A kW taken off a limit costs the chance that the sun would have reached it. Each limit's allowance is its margin,
 * and what was found wrong under other skies is added as cuts.
 */
final class Requests {
    /** Aims this far inside each limit, so that rounding and a changed allowance seldom need another round. */
    static final double PAD_PU = 5e-5;

    private static final int CUTS_A_ROUND = 12;

    private static final double TOLERANCE = 3e-3;

    /** Reactive power at a device's rating costs this share of it, for the inverter's own losses and wear. */
    private static final double REACTIVE_COST = 0.001;

    private final Situation situation;
    private final Conditions conditions;
    private final Allowances allowances = new Allowances();
    private final List<DispatchRequest.Cut> cuts = new ArrayList<>();

    /** The share of its reactive power that each device may absorb. */
    private final double[] absorbable;

    Requests(Situation situation) {
        this.situation = situation;
        absorbable = new double[situation.stances().size()];
        Arrays.fill(absorbable, 1);
        Conditions.Builder high = situation.conditions();
        for (int i = 0; i < situation.stances().size(); i++) {
            high.available(i, situation.sun().highKw(i));
        }
        conditions = high.build();
    }

    /** The next round's request, from what the last one's orders were found to do. */
    DispatchRequest.Builder after(Assessment last, double padPu) {
        if (situation.isLarge()) {
            narrowAbsorption(last);
        } else {
            last.passed().stream()
                    .filter(finding -> needsCut(finding, last))
                    .limit(CUTS_A_ROUND)
                    .forEach(finding -> cuts.add(cut(finding, last.orders(), padPu)));
        }
        DispatchRequest.Builder request = DispatchRequest.builder(situation.feeder(), conditions)
                .margins(allowances.after(last, padPu))
                .tolerance(TOLERANCE);
        cuts.forEach(request::cut);
        Sensitivity.Gradient loss =
                Objects.requireNonNull(last.full()).sensitivity().ofLoss();
        Setpoints held = Sky.full(situation.devices()).output(last.orders());
        for (int i = 0; i < held.size(); i++) {
            Stance stance = situation.stances().get(i);
            Device device = situation.devices().get(i);
            if (stance.heldKw() != null) {
                request.pin(i, held.pKw(i), held.qKvar(i));
                continue;
            }
            if (stance.heldKvar() != null) {
                request.reactiveRange(i, held.qKvar(i), held.qKvar(i));
            } else if (absorbable[i] < 1) {
                request.reactiveRange(i, -absorbable[i] * device.kvar(), Double.POSITIVE_INFINITY);
            }
            if (device.kvar() > 0) {
                request.reactivePrice(i, REACTIVE_COST / device.kvar());
            }
            if (device.isPv()) {
                price(request, i, Smoothing.clamp(loss.perDeviceKw(i), 0, 0.9));
            }
        }
        return request;
    }

    /**
     * A cut on a large fleet is a dense row in a sparse program, which the cone solver handles badly. Instead, the
     * devices behind each low voltage may absorb only the share of their reactive power that it has room for.
     */
    private void narrowAbsorption(Assessment last) {
        List<Device> devices = situation.devices();
        for (Finding finding : last.findings()) {
            if (finding.sky().isFull() || finding.limit().kind() != Violation.Kind.UNDERVOLTAGE) {
                continue;
            }
            double roomPu = -finding.excess();
            double allPu = 0;
            for (int i = 0; i < devices.size(); i++) {
                roomPu += finding.exposure().perKvar(i) * finding.output().qKvar(i);
                allPu += Math.max(0, -finding.exposure().perKvar(i))
                        * devices.get(i).kvar();
            }
            for (int i = 0; i < devices.size(); i++) {
                if (finding.exposure().perKvar(i) < 0 && allPu > 0) {
                    absorbable[i] = Smoothing.clamp(roomPu / allPu, 0, absorbable[i]);
                }
            }
        }
    }

    /** A lesser sky's cut cannot ask for curtailment above that sky, so what the full sky will cure is left to it. */
    private static boolean needsCut(Finding finding, Assessment last) {
        Violation.Kind kind = finding.limit().kind();
        return !finding.sky().isFull()
                && (kind == Violation.Kind.UNDERVOLTAGE
                        || finding.excess()
                                > last.worst(other ->
                                        other.sky().isFull() && other.limit().kind() == kind));
    }

    /** The dispatcher credits every curtailed kW with the losses it saves, which are no likelier than the kW itself. */
    private void price(DispatchRequest.Builder request, int device, double lossPerKw) {
        SunOutlook sun = situation.sun();
        int top = SunOutlook.QUANTILES - 1;
        double chance = (SunOutlook.chanceAbove(top) + SunOutlook.chanceAbove(top - 1)) / 2;
        request.curtailmentPrice(device, lossPerKw + (1 - lossPerKw) * chance, 0);
        List<DispatchRequest.Surcharge> steps = new ArrayList<>();
        for (int k = top - 1; k >= 0; k--) {
            double next = (SunOutlook.chanceAbove(k) + (k == 0 ? 1 : SunOutlook.chanceAbove(k - 1))) / 2;
            steps.add(new DispatchRequest.Surcharge(
                    sun.highKw(device) - sun.kw(device, k), (1 - lossPerKw) * (next - chance)));
            chance = next;
        }
        request.surcharges(device, steps);
    }

    private static DispatchRequest.Cut cut(Finding finding, Setpoints orders, double padPu) {
        List<Double> perKw = new ArrayList<>();
        List<Double> perKvar = new ArrayList<>();
        double most = -finding.excess() - padPu;
        for (int i = 0; i < orders.size(); i++) {
            boolean limitBinds = orders.pKw(i) <= finding.sky().availableKw(i);
            perKw.add(limitBinds ? finding.exposure().perKw(i) : 0);
            perKvar.add(finding.sky().isAwake(i) ? finding.exposure().perKvar(i) : 0);
            most += perKw.get(i) * orders.pKw(i) + perKvar.get(i) * orders.qKvar(i);
        }
        return new DispatchRequest.Cut(perKw, perKvar, most);
    }
}
