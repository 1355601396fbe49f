package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.twin.estimate.FlexibleRecord;
import org.jspecify.annotations.Nullable;

/** What each battery and charger can do in the interval that is being planned. */
public final class Flexibility {
    /**
     * Which cars draw in a scenario: those on these phases.
     *
     * @param everywhere whether there is one at each charger that takes a limit, and not only where one was last seen
     */
    record Cars(Set<Integer> phases, boolean everywhere) {
        static final Cars NONE = new Cars(Set.of(), false);
        static final Cars AS_SEEN = new Cars(Set.of(1, 2, 3), false);
        static final Cars ALL = new Cars(Set.of(1, 2, 3), true);

        private boolean drawAt(Device charger) {
            return charger.connection().pairs().stream().anyMatch(pair -> phases.contains(pair.from()));
        }
    }

    /** Cars on one phase lower it most while the others have none, and raise those others. */
    private static final List<Set<Integer>> SOME_PHASES =
            List.of(Set.of(1), Set.of(2), Set.of(3), Set.of(1, 2), Set.of(2, 3), Set.of(1, 3));

    /** The weight of what cars are denied, in the scenario in which all of them draw. */
    private static final double CARS_CHANCE = 0.5;

    /** A limit leaves a charger this share of its rating, so that a car is seen when it comes. */
    private static final double LEAST_IMPORT = 0.03;

    /** Where a kW of sun is worth one, what holding back a kW costs at a charger with no car. */
    private static final double IDLE_PRICE = 0.03;

    private final List<Device> devices;
    private final double[] drawKw;
    private final double[] storedKw;

    /** For when nothing is heard: every battery idle, and a car at each charger that takes no limit. */
    static Flexibility unheard(List<Device> devices) {
        var flexibility = new Flexibility(devices);
        Arrays.setAll(
                flexibility.drawKw,
                d -> devices.get(d).type() == Device.Type.EV && !flexibility.limitsCar(d)
                        ? devices.get(d).kva()
                        : 0);
        return flexibility;
    }

    private Flexibility(List<Device> devices) {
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
            } else if (records.get(d).disobeys()) {
                drawKw[d] = battery.kva();
                storedKw[d] = battery.kva();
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

    /** Cars come and go at any time. These are two scenarios with them: on every phase, and on each choice of phases that differs. */
    List<Scenario> withCars(Scenario dim, @Nullable Scenario bright) {
        List<Device> chargers = devices.stream()
                .filter(device -> device.type() == Device.Type.EV)
                .toList();
        Set<List<Device>> seen = new HashSet<>(Set.of(List.of()));
        List<Scenario> scenarios = new ArrayList<>();
        if (seen.add(chargers)) {
            scenarios.add(dim.with(Cars.ALL, CARS_CHANCE));
        }
        Set<List<Device>> seenInSun = new HashSet<>(Set.of(List.of()));
        for (Set<Integer> phases : SOME_PHASES) {
            var cars = new Cars(phases, true);
            List<Device> drawing = chargers.stream().filter(cars::drawAt).toList();
            if (seen.add(drawing)) {
                scenarios.add(dim.with(cars, 0));
            }
            if (bright != null && seenInSun.add(drawing)) {
                scenarios.add(bright.with(cars, 0));
            }
        }
        return scenarios;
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
            } else if (devices.get(d).draws() && cars.drawAt(devices.get(d))) {
                conditions.draw(
                        d, cars.everywhere && limitsCar(d) ? devices.get(d).kva() : drawKw[d]);
            }
        }
        return conditions;
    }
}
