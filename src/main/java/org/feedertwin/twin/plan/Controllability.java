package org.feedertwin.twin.plan;

import java.util.List;
import java.util.Set;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Lever;
import org.jspecify.annotations.Nullable;

/**
 * How far one device is the planner's to command.
 *
 * @param held the variables that are not the planner's to choose, among those that the device accepts
 * @param pinned what is sent in their place
 * @param expected what it will probably do, if that is not to obey
 * @param contingencies what it may well do instead; none if there is no reason to doubt it
 * @param fallback what it does if its command is lost
 */
public record Controllability(
        Set<DesignVariable> held,
        DeviceSettings pinned,
        @Nullable Contingency expected,
        List<Contingency> contingencies,
        DeviceSettings fallback) {

    public Controllability {
        held = Set.copyOf(held);
        contingencies = List.copyOf(contingencies);
    }

    /** What it is expected to be set to, once it has been sent these settings. */
    DeviceSettings followed(DeviceSettings sent) {
        return expected == null ? sent : expected.given(sent);
    }

    /** Whether some setting of the planner's holds back its active power. */
    boolean curtails(Device device) {
        return device.isPv()
                && !held.contains(DesignVariable.CAP)
                && (device.accepts(Lever.LIMIT) || device.accepts(Lever.EXPORT_LIMIT) || device.accepts(Lever.CURVES));
    }

    boolean givesReactive(Device device) {
        return !held.containsAll(DesignVariable.OF_REACTIVE_POWER)
                && (device.accepts(Lever.REACTIVE) || device.accepts(Lever.CURVES));
    }
}
