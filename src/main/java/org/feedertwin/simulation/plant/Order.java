package org.feedertwin.simulation.plant;

import org.feedertwin.network.Device;
import org.jspecify.annotations.Nullable;

/**
 * What a device has been told to do.
 *
 * @param pLimitKw null for no limit, and for an SVC
 * @param expired whether this is a fallback that stands in for a command
 */
public record Order(@Nullable Double pLimitKw, double qKvar, boolean expired) {

    public static final Order FREE = new Order(null, 0, false);

    /** What the device injects under this order; reactive power has priority. */
    public Injection obeyedBy(Device device, double availableKw, double voltagePu) {
        double most = device.reactiveLimitKvar(availableKw, voltagePu);
        double q = Math.max(-most, Math.min(most, qKvar));
        return new Injection(
                device.activeLimitKw(pLimitKw == null ? availableKw : Math.min(availableKw, pLimitKw), q), q);
    }
}
