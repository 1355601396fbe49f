package org.feedertwin.twin.estimate;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.network.Device;
import org.feedertwin.twin.forecast.Smoothing;

/**
 * How well the devices have followed their commands.
 *
 * @param lossRate the share of messages that go missing, to judge by silent devices and single lapses
 */
public record Obedience(double lossRate, List<ComplianceRecord> devices) {
    public static final Obedience NONE = new Obedience(0, List.of());

    public Obedience {
        lossRate = Smoothing.stored(lossRate);
        devices = List.copyOf(devices);
    }

    /** In the feeder's order, with a clean record for a device that is new. */
    public List<ComplianceRecord> of(List<Device> fleet) {
        Map<String, ComplianceRecord> known = new HashMap<>();
        devices.forEach(conduct -> known.put(conduct.device(), conduct));
        return fleet.stream()
                .map(device -> known.getOrDefault(device.id(), new ComplianceRecord(device.id(), 0, 0, 0, 0, 0)))
                .toList();
    }
}
