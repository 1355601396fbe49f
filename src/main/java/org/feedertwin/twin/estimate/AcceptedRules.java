package org.feedertwin.twin.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.VoltageLimits;

/** The limits and devices that the operator is known to want. A file that is cut short can ask for less and still be valid. */
public record AcceptedRules(double minPu, double maxPu, boolean ratings, List<String> devices) {
    public AcceptedRules {
        devices = List.copyOf(devices);
    }

    public static AcceptedRules of(Feeder feeder) {
        VoltageLimits.Band band = feeder.rules().voltage().general();
        return new AcceptedRules(
                band.minPu(),
                band.maxPu(),
                feeder.rules().enforceRatings(),
                feeder.devices().stream().map(Device::id).toList());
    }

    /** In what ways other rules protect less, in words. */
    public List<String> loosenedBy(AcceptedRules other) {
        List<String> changes = new ArrayList<>();
        if (other.minPu < minPu || other.maxPu > maxPu) {
            changes.add("the voltage limits went from " + minPu + " to " + maxPu + " pu, to " + other.minPu + " to "
                    + other.maxPu);
        }
        if (ratings && !other.ratings) {
            changes.add("ratings are no longer enforced");
        }
        Set<String> kept = Set.copyOf(other.devices);
        List<String> gone = devices.stream().filter(id -> !kept.contains(id)).toList();
        if (!gone.isEmpty()) {
            changes.add(gone.get(0) + (gone.size() == 1 ? " has" : " and " + (gone.size() - 1) + " more have")
                    + " left the file, but may still be on the feeder, at the last fallback");
        }
        return changes;
    }
}
