package org.feedertwin.twin.plan;

import java.util.List;
import java.util.Objects;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.twin.estimate.FlexibleRecord;

/** What each battery and charger can do in the interval that is being planned. */
public final class Flexibility {
    /** Which cars draw in a scenario. */
    enum Cars {
        NONE,
        AS_SEEN,
        /** As seen, and also at every charger that takes a limit. */
        ALL
    }

    /** A limit leaves a charger this share of its rating, so that a car is seen when it comes. */
    private static final double LEAST_IMPORT = 0.03;

    /** Where a kW of sun is worth one, what holding back a kW costs at a charger with no car. It is above any marginal loss. */
    private static final double IDLE_PRICE = 0.4;

    private final List<Device> devices;
    private final double[] drawKw;
    private final double[] storedKw;

    /** With every battery idle, and no car. */
    Flexibility(List<Device> devices) {
        this.devices = devices;
        drawKw = new double[devices.size()];
        storedKw = new double[devices.size()];
    }

    /** A battery that serves its site is not counted on to charge at all, once the site's sun could fill it within the interval. */
    public Flexibility(Feeder feeder, List<FlexibleRecord> records) {
        this(feeder.devices());
        double hours = feeder.rules().interval().toSeconds() / 3600.0;
        for (int d = 0; d < drawKw.length; d++) {
            Device device = devices.get(d);
            if (!(device.resource() instanceof Battery battery)) {
                drawKw[d] = device.draws() ? Math.max(0, -records.get(d).kw()) : 0;
            } else if (records.get(d).storedKwh(battery).isPresent()) {
                double kwh = records.get(d).storedKwh(battery).orElseThrow();
                double roomKw = battery.mostDrawKw(kwh, hours);
                drawKw[d] = device.accepts(Lever.SETPOINT) || roomKw >= Math.min(battery.kva(), siteSolarKw(device))
                        ? roomKw
                        : 0;
                storedKw[d] = battery.mostGiveKw(kwh, hours);
            }
        }
    }

    private double siteSolarKw(Device battery) {
        return devices.stream()
                .filter(device -> Objects.equals(device.site(), battery.site()))
                .mapToDouble(Device::solarKw)
                .sum();
    }

    boolean hasChargers() {
        return devices.stream().anyMatch(device -> device.type() == Device.Type.EV);
    }

    /** Whether it is a charger that takes a limit. */
    boolean limitsCar(int device) {
        return devices.get(device).type() == Device.Type.EV
                && devices.get(device).accepts(Lever.IMPORT_LIMIT);
    }

    boolean hasCar(int device) {
        return devices.get(device).type() == Device.Type.EV
                && drawKw[device] > LEAST_IMPORT / 2 * devices.get(device).kva();
    }

    /** What one more kW that it injects is worth to its owner. */
    double worth(int device) {
        if (limitsCar(device)) {
            return hasCar(device) ? -1 : -IDLE_PRICE;
        }
        return devices.get(device).draws() ? 0 : 1;
    }

    /** The lowest that its setpoint may be, or the negative of its import limit. */
    double leastKw(int device) {
        return limitsCar(device) ? -devices.get(device).kva() : -drawKw[device];
    }

    double mostKw(int device) {
        return limitsCar(device) ? -LEAST_IMPORT * devices.get(device).kva() : storedKw[device];
    }

    Conditions.Builder addTo(Conditions.Builder conditions, Cars cars) {
        for (int d = 0; d < drawKw.length; d++) {
            if (devices.get(d).type() == Device.Type.BATTERY) {
                conditions.draw(d, drawKw[d]).stored(d, storedKw[d]);
            } else if (cars != Cars.NONE) {
                conditions.draw(
                        d, cars == Cars.ALL && limitsCar(d) ? devices.get(d).kva() : drawKw[d]);
            }
        }
        return conditions;
    }
}
