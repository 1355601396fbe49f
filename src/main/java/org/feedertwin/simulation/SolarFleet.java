package org.feedertwin.simulation;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Load;
import org.feedertwin.network.Recording;
import org.feedertwin.twin.forecast.ClearSky;

/**
 * Inverters on a seeded share of a feeder's loads, in place of its own. Each is behind its load's meter, and sized by that load's
 * stated power. They all get the share of their rating that the feeder's own inverters have in the recording, or else a clear sky.
 */
public final class SolarFleet {
    /** IEEE 1547's category B. */
    private static final double REACTIVE_SHARE = 0.44;

    private final Feeder original;
    private final List<Load> hosts;
    private final Set<Lever> accepts;

    /** The places of the devices that stay, which are all but the inverters. */
    private final List<Integer> kept;

    /** @throws IllegalArgumentException with the reason, if no load can be chosen or nothing tells of the sun */
    public SolarFleet(Feeder original, double loadsPct, long seed, Set<Lever> accepts) {
        this.original = original;
        this.accepts = Set.copyOf(accepts);
        List<Load> loads = original.network().loads().stream()
                .filter(load -> load.kw() > 0)
                .collect(Collectors.toCollection(ArrayList::new));
        if (!(loadsPct > 0 && loadsPct <= 100) || loads.isEmpty()) {
            throw new IllegalArgumentException(
                    loads.isEmpty()
                            ? "the feeder has no load to put PV on"
                            : "the share of loads with PV must be above 0 and at most 100 %, not " + loadsPct);
        }
        if (!hasRecordedSun() && original.site().location() == null) {
            throw new IllegalArgumentException(
                    "the feeder has no inverter whose sun could be used; give location in feeder.yaml, for a clear sky");
        }
        Collections.shuffle(loads, new Random(new SplittableRandom(seed).nextLong()));
        hosts = List.copyOf(loads.subList(0, (int) Math.max(1, Math.round(loads.size() * loadsPct / 100))));
        kept = IntStream.range(0, original.devices().size())
                .filter(d -> !original.devices().get(d).isPv())
                .boxed()
                .toList();
    }

    public boolean hasRecordedSun() {
        return original.devices().stream().anyMatch(Device::isPv);
    }

    public int inverters() {
        return hosts.size();
    }

    /** The stated power of the loads that get one. */
    double loadKw() {
        return hosts.stream().mapToDouble(Load::kw).sum();
    }

    /** @param kva of all the inverters together */
    public Feeder feeder(double kva) {
        double perKw = kva / loadKw();
        return original.withDevices(Stream.concat(
                        kept.stream().map(original.devices()::get),
                        hosts.stream()
                                .map(load -> Device.pv(
                                                "pv-" + load.name(),
                                                load.connection(),
                                                perKw * load.kw(),
                                                REACTIVE_SHARE * perKw * load.kw())
                                        .atSite(load.name())
                                        .accepting(accepts)))
                .toList());
    }

    /** The original feeder's recording, for one of {@link #feeder}. */
    public Recording recording(Feeder placed, Recording recorded) {
        return () -> recorded.intervals().map(interval -> {
            Duration interim = original.rules().interval();
            Duration step = interim.dividedBy(interval.steps().size());
            return new Recording.Interval(
                    interval.start(),
                    conditions(placed, interval.conditions(), interval.start().plus(interim.dividedBy(2))),
                    IntStream.range(0, interval.steps().size())
                            .mapToObj(k -> conditions(
                                    placed,
                                    interval.steps().get(k),
                                    interval.start()
                                            .plus(step.multipliedBy(2L * k + 1).dividedBy(2))))
                            .toList());
        });
    }

    private Conditions conditions(Feeder placed, Conditions recorded, Instant middle) {
        double sun = hasRecordedSun()
                ? IntStream.range(0, original.devices().size())
                                .mapToDouble(recorded::availableKw)
                                .sum()
                        / original.devices().stream()
                                .mapToDouble(Device::solarKw)
                                .sum()
                : ClearSky.share(Objects.requireNonNull(original.site().location()), middle);
        Conditions.Builder conditions = recorded.withOtherDevices(placed);
        for (int d = 0; d < placed.devices().size(); d++) {
            conditions
                    .available(d, sun * placed.devices().get(d).solarKw())
                    .draw(d, d < kept.size() ? recorded.drawKw(kept.get(d)) : 0);
        }
        return conditions.build();
    }
}
