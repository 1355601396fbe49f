package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.util.function.IntFunction;
import org.feedertwin.network.DeviceSettings;

/** Devices that are set and read by some protocol of their own, and not by the plant's commands and meters. */
public interface DevicePorts {
    /** A step begins. Returns what each device is set to, by its place in the feeder. */
    IntFunction<DeviceSettings> settingsAt(Instant from);

    /** The step has settled so. It has no flow where that diverged. */
    void settled(Circuit.Settled state);
}
