package org.feedertwin.simulation.plant;

import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceOutput;
import org.feedertwin.network.DeviceSettings;
import org.jspecify.annotations.Nullable;

/**
 * What a device has been told to do.
 *
 * @param expired whether this is a fallback that stands in for a command
 */
public record Order(DeviceSettings settings, boolean expired) {

    public static final Order FREE = new Order(null, 0, false);

    /** @param pLimitKw null for no limit, and for an SVC */
    public Order(@Nullable Double pLimitKw, double qKvar, boolean expired) {
        this(DeviceSettings.fixed(pLimitKw, qKvar), expired);
    }

    public @Nullable Double pLimitKw() {
        return settings.pLimitKw();
    }

    public double qKvar() {
        return settings.fixedKvar();
    }

    /** What the device injects under this order, by itself and with a true sensor. */
    public Injection obeyedBy(Device device, double availableKw, double voltagePu) {
        DeviceOutput output = device.respond(settings, availableKw, voltagePu);
        return new Injection(output.pKw(), output.qKvar());
    }
}
