package org.feedertwin.network;

/** What the devices inject, given the mean per-unit voltage of each one's terminal pairs. */
@FunctionalInterface
public interface DeviceResponse {
    Setpoints at(double[] voltagesPu);
}
