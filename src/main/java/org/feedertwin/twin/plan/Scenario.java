package org.feedertwin.twin.plan;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.network.Device;
import org.feedertwin.network.Inverter;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.forecast.SunOutlook;

/**
 * One way that the sun and the loads may turn out.
 *
 * @param availableKw by device
 * @param probability its weight in the expected waste; the limits must hold in it even where that is zero
 * @param caution the share of the usual room that its limits get, which is less where it is a rare event itself
 * @param source what to add to the calibrated source
 */
record Scenario(
        Consumption consumption,
        List<Double> availableKw,
        double probability,
        double caution,
        double source,
        Flexibility.Cars cars) {

    /** The sun may fall to this share of what is expected. */
    static final double DIMMEST = 0.2;

    private static final double DIM_CHANCE = 0.03;

    private static final double RARE_CAUTION = 0.6;

    /** Small enough to spend no reactive power on, and enough to hand out all the room that is free. */
    private static final double FULL_CHANCE = 0.002;

    /**
     * The forecast's quantiles, and the skies that no forecast rules out: full sun, a heavy cloud, and inverters that are
     * barely awake, and so give their reactive power and little else.
     *
     * @param curtailable the devices for which full sun is planned; the others could not be made safe in it
     */
    static List<Scenario> anySun(
            List<Device> devices, Consumption consumption, SunOutlook sun, double spread, IntPredicate curtailable) {
        Map<List<Double>, Scenario> bySun = new LinkedHashMap<>();
        Consumer<Scenario> add = next -> bySun.merge(
                next.availableKw,
                next,
                (first, same) -> new Scenario(
                        consumption,
                        first.availableKw,
                        first.probability + same.probability,
                        Math.max(first.caution, same.caution),
                        0,
                        first.cars));
        add.accept(of(
                devices,
                consumption,
                d -> curtailable.test(d) ? devices.get(d).solarKw() : sun.unlimitedKw(d),
                FULL_CHANCE,
                1));
        for (int k = SunOutlook.QUANTILES - 1; k >= 0; k--) {
            int quantile = k;
            double chance = SunOutlook.chanceNear(k) - (k == 0 ? DIM_CHANCE : 0);
            add.accept(of(
                    devices,
                    consumption,
                    d -> Smoothing.toward(sun.expectedKw(d), sun.kw(d, quantile), spread),
                    chance,
                    1));
        }
        IntToDoubleFunction wakeKw = d -> Inverter.WAKE_SHARE * devices.get(d).solarKw();
        IntToDoubleFunction dimKw = d -> DIMMEST * sun.expectedKw(d);
        add.accept(of(devices, consumption, dimKw, DIM_CHANCE, RARE_CAUTION));
        add.accept(of(
                devices,
                consumption,
                d -> Math.max(
                        dimKw.applyAsDouble(d), sun.highKw(d) < wakeKw.applyAsDouble(d) ? 0 : wakeKw.applyAsDouble(d)),
                0,
                RARE_CAUTION));
        return List.copyOf(bySun.values());
    }

    static Scenario of(
            List<Device> devices,
            Consumption consumption,
            IntToDoubleFunction availableKw,
            double probability,
            double caution) {
        return new Scenario(
                consumption,
                IntStream.range(0, devices.size())
                        .mapToObj(d -> Smoothing.clamp(
                                availableKw.applyAsDouble(d), 0, devices.get(d).solarKw()))
                        .toList(),
                probability,
                caution,
                0,
                Flexibility.Cars.NONE);
    }

    /** The same with the source elsewhere, as something that cannot be ruled out. */
    Scenario withSource(double offset) {
        return new Scenario(consumption, availableKw, 0, caution, offset, cars);
    }

    Scenario with(Flexibility.Cars drawing, double chance) {
        return new Scenario(consumption, availableKw, chance, caution, source, drawing);
    }
}
