package org.feedertwin.simulation.plant;

import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;

/** What devices carry from one step to the next: a battery its charge, which starts at its reserve, and a charger what its car is owed. */
final class StoredEnergy {
    /** Less than this is rounding. */
    private static final double LEAST_KWH = 1e-9;

    private final List<Device> devices;
    private final int[] storing;
    private final double[] kwh;

    StoredEnergy(List<Device> devices) {
        this.devices = devices;
        storing = IntStream.range(0, devices.size())
                .filter(d -> devices.get(d).draws())
                .toArray();
        kwh = devices.stream()
                .mapToDouble(device -> device.resource() instanceof Battery battery ? battery.reserveKwh() : 0)
                .toArray();
    }

    double kwh(int device) {
        return kwh[device];
    }

    /** The recorded conditions, with what each device can draw and give in a step of this length. */
    Conditions reach(Conditions recorded, double hours) {
        if (storing.length == 0) {
            return recorded;
        }
        Conditions.Builder conditions = recorded.toBuilder();
        for (int d : storing) {
            if (devices.get(d).resource() instanceof Battery battery) {
                conditions.draw(d, battery.mostDrawKw(kwh[d], hours)).stored(d, battery.mostGiveKw(kwh[d], hours));
            } else {
                conditions.draw(d, recorded.drawKw(d) + kwh[d] / hours);
            }
        }
        return conditions.build();
    }

    void advance(Conditions recorded, Circuit.Settled settled, double hours) {
        for (int d : storing) {
            double pKw = settled.injection(d).pKw();
            double after = devices.get(d).resource() instanceof Battery battery
                    ? battery.chargeAfter(kwh[d], pKw, hours)
                    : kwh[d] + hours * (recorded.drawKw(d) + pKw);
            kwh[d] = after < LEAST_KWH ? 0 : after;
        }
    }
}
