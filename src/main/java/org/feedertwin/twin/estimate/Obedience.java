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
 * @param flexible of the batteries and chargers
 */
public record Obedience(
        double lossRate,
        List<ComplianceRecord> devices,
        List<FlexibleRecord> flexible,
        List<SwitchgearRecord> switchgear) {
    public static final Obedience NONE = new Obedience(0, List.of(), List.of(), List.of());

    public Obedience {
        lossRate = Smoothing.stored(lossRate);
        devices = List.copyOf(devices);
        flexible = flexible == null ? List.of() : List.copyOf(flexible);
        switchgear = switchgear == null ? List.of() : List.copyOf(switchgear);
    }

    /** In the feeder's order; that of a device which neither stores nor draws says nothing. */
    public List<FlexibleRecord> flexibleOf(List<Device> fleet) {
        Map<String, FlexibleRecord> known = new HashMap<>();
        flexible.forEach(each -> known.put(each.device(), each));
        return fleet.stream()
                .map(device -> known.getOrDefault(device.id(), FlexibleRecord.unknown(device.id())))
                .toList();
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
