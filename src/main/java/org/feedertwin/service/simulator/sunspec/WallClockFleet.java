package org.feedertwin.service.simulator.sunspec;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.service.simulator.PortedDevices;
import org.feedertwin.simulation.plant.Circuit;

/** The fleet in real time, for an agent in another process. Its registers change at each step of the recording. */
public record WallClockFleet(SunSpecFleet fleet) implements PortedDevices {
    @Override
    public IntFunction<DeviceSettings> settingsAt(Instant from) {
        while (Instant.now().isBefore(from)) {
            LockSupport.parkNanos(Duration.between(Instant.now(), from).toNanos());
        }
        return fleet::settings;
    }

    @Override
    public void settled(Circuit.Settled state) {
        fleet.show(state);
    }

    @Override
    public void close() {
        fleet.close();
    }
}
