package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.twin.message.Reading;

/** Spoils readings on their way, as the settings' meter faults say, and holds back those of the nightly batch. */
final class FaultyMeters {
    private final List<MeterFault> faults;
    private final Set<String> batched;
    private final ZoneId zone;
    private final Map<String, Reading.Power> stuckAt = new HashMap<>();

    FaultyMeters(Feeder feeder, PlantSettings.Metering metering, Chance chance) {
        faults = metering.faults();
        zone = feeder.site().timezone();
        List<Load> loads = feeder.network().loads();
        batched = chance.pick(
                (int) Math.round(metering.batchedLoads() * loads.size()),
                loads.stream().map(Load::name),
                Chance.Purpose.BATCHED);
    }

    /** @param end of the interval */
    List<Delivery> spoil(List<Delivery> sound, Instant end) {
        List<Delivery> deliveries = new ArrayList<>();
        for (Delivery delivery : sound) {
            Optional<Delivery> spoilt = Optional.of(
                    batched.contains(delivery.reading().device().replaceFirst("^(load|site)\\.", ""))
                            ? new Delivery(delivery.reading(), untilTheBatch(end))
                            : delivery);
            for (MeterFault fault : faults) {
                spoilt = fault.affects(delivery.reading()) ? spoilt.flatMap(each -> apply(fault, each)) : spoilt;
            }
            spoilt.ifPresent(deliveries::add);
        }
        deliveries.sort(Comparator.comparing(Delivery::delay));
        return deliveries;
    }

    /** A day's readings come at two the next morning. */
    private Duration untilTheBatch(Instant end) {
        return Duration.between(
                end,
                LocalDate.ofInstant(end.minusSeconds(1), zone)
                        .plusDays(1)
                        .atTime(2, 0)
                        .atZone(zone)
                        .toInstant());
    }

    private Optional<Delivery> apply(MeterFault fault, Delivery delivery) {
        MeterFault.Values values = fault.values();
        if (values.liveness() == MeterFault.Liveness.SILENT) {
            return Optional.empty();
        }
        if (!(delivery.reading() instanceof Reading.Power fresh)) {
            return Optional.of(delivery);
        }
        Reading.Power read = values.liveness() == MeterFault.Liveness.STUCK
                ? stuckAt.computeIfAbsent(fresh.device(), first -> fresh)
                : fresh;
        Double kvar = read.qKvar();
        Double volts = read.vVolts();
        return Optional.of(new Delivery(
                new Reading.Power(
                        read.device(),
                        fresh.start().plus(fault.shift()),
                        read.minutes(),
                        values.powerScale() * read.pKw(),
                        kvar == null ? null : values.powerScale() * kvar,
                        volts == null ? null : values.voltageScale() * volts,
                        times(read.vPhaseVolts(), values.voltageScale()),
                        null,
                        times(read.pPhaseKw(), values.powerScale()),
                        read.socPct()),
                delivery.delay().plus(fault.delay())));
    }

    private static List<Double> times(List<Double> values, double factor) {
        return values.stream().map(value -> factor * value).toList();
    }
}
