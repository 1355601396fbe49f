package org.feedertwin.twin.plan;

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

    DeviceSettings given(DeviceSettings sent) {
        return keepsLimits ? sent.withReactive(instead.fixedKvar()) : instead;
    }
}
