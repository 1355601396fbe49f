package org.feedertwin.network;

import java.util.Set;

/**
 * A PV inverter.
 *
 * @param panelKw what its panels give in full sun, which may be more or less than its rating
 */
public record Inverter(double kva, double kvar, double panelKw) implements Resource {
    /** Below this share of its rating in available power, an inverter sleeps and gives no reactive power. */
    public static final double WAKE_SHARE = 0.05;

    /** Inverters run a little over their nameplate, and draw a little at night. */
    private static final double OVERLOAD = 1.25;

    private static final double STANDBY_SHARE = 0.1;

    /** With panels of its own size. */
    public Inverter(double kva, double kvar) {
        this(kva, kvar, kva);
    }

    @Override
    public Device.Type type() {
        return Device.Type.PV;
    }

    @Override
    public double solarKw() {
        return kva;
    }

    @Override
    public Set<Lever> levers() {
        return Set.of(Lever.LIMIT, Lever.EXPORT_LIMIT, Lever.REACTIVE, Lever.CURVES);
    }

    @Override
    public Set<Lever> usualLevers() {
        return Set.of(Lever.LIMIT, Lever.REACTIVE);
    }

    @Override
    public Capability capability(double availableKw) {
        double awakeKvar = availableKw < WAKE_SHARE * kva ? 0 : Math.min(kvar, kva);
        return new Capability(0, Math.max(0, availableKw), awakeKvar, false, kva);
    }

    @Override
    public Capability plausibleOutput() {
        return new Capability(-STANDBY_SHARE * kva, OVERLOAD * kva, OVERLOAD * kva, false, OVERLOAD * kva);
    }
}
