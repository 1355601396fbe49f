package org.feedertwin.service.simulator;

import java.time.Instant;
import org.feedertwin.simulation.plant.DevicePorts;

/** Simulated devices that are reached by a protocol of their own, and how time passes for whoever speaks it. */
public interface PortedDevices extends DevicePorts, AutoCloseable {
    /** The commands for this interval have been published. */
    default void commanded(Instant start) {}

    /** The interval's last step has settled. */
    default void ended(Instant end) {}

    @Override
    void close();
}
