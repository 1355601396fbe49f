package org.feedertwin.twin;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.dispatch.Margins;
import org.feedertwin.dispatch.StoragePrices;
import org.feedertwin.dispatch.StorageSchedule;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.estimate.FallbackBasis;
import org.feedertwin.twin.estimate.FlexibleRecord;
import org.feedertwin.twin.estimate.Memo;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.estimate.NetworkModel;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.forecast.SunOutlook;

/**
 * Schedules the batteries that take a setpoint over the next day, of which only the first interval is sent.
 *
 * <p>Each period's {@link StoragePrices} are the mean over its quantiles of sun, interpolated in a table of dispatches by sun and
 * load. That table follows from the model and the fallbacks' basis alone, so it is filled as needed and seldom anew.
 */
final class StoragePlanner {
    private static final Duration HORIZON = Duration.ofHours(24);

    /** The table's shares of the inverters' ratings, and its multiples of the usual load. */
    private static final double[] SUNS = {0, 0.2, 0.35, 0.5, 0.6, 0.7, 0.85, 1};

    private static final double[] LOADS = {0.5, 1, 2, 4};

    /** About the room that the planner keeps. */
    private static final Margins ROOM = Margins.of(0.004);

    /** Today's weather is forgotten with this time constant. */
    private static final double WEATHER_HOURS = 3;

    private static final double DAYLIGHT = 0.1;

    private record Cell(NetworkModel.Key network, FallbackBasis basis, int sun, int load) {}

    private final Feeder feeder;
    private final NetworkModel model;
    private final SunModel sun;
    private final DemandModel demand;
    private final List<Integer> batteries;
    private final Memo<Cell, StoragePrices> table = new Memo<>(SUNS.length * LOADS.length);

    StoragePlanner(NetworkModel model, SunModel sun, DemandModel demand) {
        feeder = model.feeder();
        this.model = model;
        this.sun = sun;
        this.demand = demand;
        batteries = StoragePrices.batteries(feeder);
    }

    /** By device; zero for a battery whose charge is not known. */
    double[] scheduledKw(Memory memory, SunOutlook next, Instant from) {
        double[] kw = new double[feeder.devices().size()];
        if (batteries.isEmpty()) {
            return kw;
        }
        List<FlexibleRecord> records = memory.obedience().flexibleOf(feeder.devices());
        List<StoragePrices> periods = periods(memory, next, from);
        for (int b = 0; b < batteries.size(); b++) {
            int device = batteries.get(b);
            var battery = (Battery) feeder.devices().get(device).resource();
            OptionalDouble kwh = records.get(device).storedKwh(battery);
            kw[device] = kwh.isEmpty()
                    ? 0
                    : new StorageSchedule(battery, b, kwh.getAsDouble(), periods, hours()).powersKw()[0];
        }
        return kw;
    }

    private double hours() {
        return feeder.rules().interval().toSeconds() / 3600.0;
    }

    private List<StoragePrices> periods(Memory memory, SunOutlook next, Instant from) {
        Duration interval = feeder.rules().interval();
        double[] loads = demand.levelsAhead(memory.demand(), from, (int) HORIZON.dividedBy(interval));
        double usualNow = share(sun.typical(memory.sun(), from)::expectedKw);
        double weather = usualNow < DAYLIGHT ? 1 : share(next::expectedKw) / usualNow;
        NetworkModel.Key network = model.withoutControlled(memory);
        FallbackBasis basis = memory.records().fallbackBasis();
        List<StoragePrices> periods = new ArrayList<>();
        for (int t = 0; t < loads.length; t++) {
            SunOutlook outlook = t == 0 ? next : sun.typical(memory.sun(), from.plus(interval.multipliedBy(t)));
            double factor = t == 0 ? 1 : Smoothing.toward(1, weather, StrictMath.exp(-t * hours() / WEATHER_HOURS));
            double load = loads[t];
            StoragePrices mean = null;
            double chance = 0;
            for (int k = 0; k < SunOutlook.QUANTILES; k++) {
                int quantile = k;
                StoragePrices prices = between(
                        SUNS,
                        factor * share(d -> outlook.kw(d, quantile)),
                        s -> between(LOADS, load, l -> prices(new Cell(network, basis, s, l))));
                chance += SunOutlook.chanceNear(k);
                mean = mean == null ? prices : mean.toward(prices, SunOutlook.chanceNear(k) / chance);
            }
            periods.add(Objects.requireNonNull(mean));
        }
        return periods;
    }

    private double share(IntToDoubleFunction availableKw) {
        double solarKw = feeder.devices().stream().mapToDouble(Device::solarKw).sum();
        return solarKw == 0
                ? 0
                : IntStream.range(0, feeder.devices().size())
                                .mapToDouble(availableKw)
                                .sum()
                        / solarKw;
    }

    private static StoragePrices between(double[] nodes, double value, IntFunction<StoragePrices> at) {
        int below = 0;
        while (below < nodes.length - 2 && value > nodes[below + 1]) {
            below++;
        }
        return at.apply(below)
                .toward(
                        at.apply(below + 1),
                        Smoothing.clamp((value - nodes[below]) / (nodes[below + 1] - nodes[below]), 0, 1));
    }

    private StoragePrices prices(Cell cell) {
        return table.get(cell, () -> {
            Conditions.Builder conditions = Consumption.stated(
                            feeder.network(), LOADS[cell.load] * cell.basis.usualLoad(), 0)
                    .conditions(feeder)
                    .sourceScale(1 + cell.basis.source());
            IntStream.range(0, feeder.devices().size())
                    .forEach(d -> conditions.available(
                            d, SUNS[cell.sun] * feeder.devices().get(d).solarKw()));
            return StoragePrices.of(new Dispatcher(model.flow(cell.network)), conditions.build(), ROOM);
        });
    }
}
