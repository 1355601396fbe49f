package org.feedertwin.twin.plan;

import java.util.List;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;

/**
 * Something that a device may do in place of what it is sent.
 *
 * @param keepsLimits whether it still obeys as to active power, and takes only its reactive power from these settings
 */
public record Contingency(DeviceSettings instead, boolean keepsLimits) {

    public static Contingency of(DeviceSettings instead) {
        return new Contingency(instead, false);
    }

    public static Contingency ofReactive(double kvar) {
        return new Contingency(DeviceSettings.fixed(null, kvar), true);
    }

    /** Those of a device that obeys: a car may be gone. */
    public static List<Contingency> usual(Device device) {
        return device.type() == Device.Type.EV ? List.of(of(DeviceSettings.FREE.withImportLimit(0.0))) : List.of();
    }

    DeviceSettings given(DeviceSettings sent) {
        return keepsLimits ? sent.withReactive(instead.fixedKvar()) : instead;
    }
}
