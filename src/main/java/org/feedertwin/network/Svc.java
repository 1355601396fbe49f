package org.feedertwin.network;

import java.util.Set;

/**
 * A static var compensator. It is a susceptance, so its reach varies with the square of the voltage.
 *
 * @param kvar at one per unit
 */
public record Svc(double kvar) implements Resource {
    private static final double OVERSIZE = 2;
    private static final double STANDBY_SHARE = 0.1;

    @Override
    public Device.Type type() {
        return Device.Type.SVC;
    }

    @Override
    public double kva() {
        return kvar;
    }

    @Override
    public double solarKw() {
        return 0;
    }

    @Override
    public Set<Lever> levers() {
        return Set.of(Lever.REACTIVE, Lever.CURVES);
    }

    @Override
    public Set<Lever> usualLevers() {
        return Set.of(Lever.REACTIVE);
    }

    @Override
    public Capability capability(double availableKw) {
        return new Capability(0, 0, kvar, true, Double.POSITIVE_INFINITY);
    }

    @Override
    public Capability plausibleOutput() {
        return new Capability(-STANDBY_SHARE * kvar, STANDBY_SHARE * kvar, OVERSIZE * kvar, false, OVERSIZE * kvar);
    }
}
