package org.feedertwin.network;

import java.util.Set;

/** A car's charger. As every device's, its output is what it injects, and so negative; its meter counts what it draws. */
public record Charger(double kva) implements Resource {
    private static final double OVERLOAD = 1.25;
    private static final double STANDBY_SHARE = 0.1;

    @Override
    public Device.Type type() {
        return Device.Type.EV;
    }

    @Override
    public double kvar() {
        return 0;
    }

    @Override
    public double solarKw() {
        return 0;
    }

    @Override
    public Set<Lever> levers() {
        return Set.of(Lever.IMPORT_LIMIT);
    }

    @Override
    public Set<Lever> usualLevers() {
        return Set.of();
    }

    @Override
    public Capability capability(double availableKw) {
        return new Capability(-kva, 0, 0, false, kva);
    }

    @Override
    public Capability plausibleOutput() {
        return new Capability(-STANDBY_SHARE * kva, OVERLOAD * kva, OVERLOAD * kva, false, OVERLOAD * kva);
    }

    @Override
    public double askedKw(DeviceSettings settings, double sensedPu) {
        return -kva;
    }

    @Override
    public double unlimitedKw(double availableKw, double drawKw) {
        return -drawKw;
    }

    @Override
    public int meterSign() {
        return -1;
    }
}
