package org.feedertwin.twin.plan;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.Grid;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.SunOutlook;

/**
 * All that is known of the interval to be commanded.
 *
 * @param lossRate the share of commands that do not arrive
 */
public record Situation(
        Grid network,
        Consumption consumption,
        SunOutlook sun,
        Calibration calibration,
        List<Stance> stances,
        double lossRate,
        double caution) {

    /** At a caution of one, the allowance for each uncertainty is this many standard deviations. */
    private static final double DEVIATIONS = 2.5;

    /** At a caution of one, the sun may fall to this share of what is expected. */
    private static final double DIMMEST = 0.2;

    private static final int LARGE_FLEET = 130;

    public Situation {
        stances = List.copyOf(stances);
    }

    Feeder feeder() {
        return network.standing().feeder();
    }

    List<Device> devices() {
        return feeder().devices();
    }

    /** For such a fleet the cone programs are sparse and slow, so they are few and hold no dense cuts. */
    boolean isLarge() {
        return stances.size() > LARGE_FLEET;
    }

    double deviations() {
        return DEVIATIONS * caution;
    }

    double lowKw(int device) {
        return sun.expectedKw(device) * StrictMath.pow(DIMMEST, caution);
    }

    /** The expected loads and source, with no sun set. */
    Conditions.Builder conditions() {
        return consumption.conditions(feeder()).sourceScale(1 + calibration.source());
    }

    /** Orders with these limits and no reactive power, for the devices that are free. */
    Setpoints orders(IntToDoubleFunction limitKw) {
        return orders(limitKw, device -> 0);
    }

    /** Orders as they would be sent: in whole watts, within each device's rating, and with held devices as they are held. */
    Setpoints orders(IntToDoubleFunction limitKw, IntToDoubleFunction kvar) {
        List<Device> devices = devices();
        double[] p = new double[devices.size()];
        double[] q = new double[devices.size()];
        for (int i = 0; i < p.length; i++) {
            Device device = devices.get(i);
            Double heldKw = stances.get(i).heldKw();
            Double heldKvar = stances.get(i).heldKvar();
            double kw = Math.max(0, heldKw == null ? limitKw.applyAsDouble(i) : heldKw);
            p[i] = !device.isPv() ? 0 : kw >= device.kva() ? device.kva() : towardZero(kw);
            q[i] = heldKvar == null ? towardZero(kvar.applyAsDouble(i)) : heldKvar;
        }
        return new Setpoints(p, q);
    }

    private static double towardZero(double value) {
        return Math.copySign(Math.floor(Math.abs(value) * 1000 + 1e-6), value) / 1000 + 0.0;
    }

    /** Whether the planner may set this device's limit. */
    boolean isLimitable(int device) {
        return devices().get(device).isPv() && stances.get(device).heldKw() == null;
    }
}
