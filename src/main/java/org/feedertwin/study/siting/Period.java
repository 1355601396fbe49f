package org.feedertwin.study.siting;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;

/**
 * One interval, or the mean of several.
 *
 * @param hour of the day, for capacitors on a clock; NaN for the network file's own
 * @param share of the whole time
 * @param leastImportKw the least that the source must deliver where export is limited: 0, or less where the feeder has a
 *     surplus of its own
 * @param sun the share of its size that a planned generator can give; 1 unless it is solar
 */
record Period(Conditions conditions, double hour, double share, double leastImportKw, double sun) {
    /** The power flow once the controls have settled, always from the file's positions, as in {@code flow}. */
    FlowResult solve(PowerFlow flow, @Nullable Setpoints setpoints, @Nullable FlowResult start) {
        return flow.feeder().network().controls().isEmpty()
                ? flow.solve(conditions, setpoints, start)
                : new ControlledFlow(flow)
                        .atHour(hour)
                        .solve(conditions, setpoints, start)
                        .flow();
    }

    Period withShare(double changed) {
        return new Period(conditions, hour, changed, leastImportKw, sun);
    }

    Period withLeastImport(double changedKw) {
        return new Period(conditions, hour, share, changedKw, sun);
    }

    /** Convexity makes the relaxation's cost at the mean a lower bound on its mean cost, so bounds stay valid. */
    static Period mean(Feeder feeder, List<Period> periods) {
        if (periods.size() == 1) {
            return periods.get(0);
        }
        double share = periods.stream().mapToDouble(Period::share).sum();
        ToDoubleFunction<ToDoubleFunction<Conditions>> mean = quantity -> periods.stream()
                        .mapToDouble(period -> period.share * quantity.applyAsDouble(period.conditions))
                        .sum()
                / share;
        Conditions.Builder merged = periods.get(0).conditions.toBuilder()
                .sourceScale(Math.sqrt(mean.applyAsDouble(given -> given.sourceScale() * given.sourceScale())));
        IntStream.range(0, feeder.network().loads().size())
                .filter(load -> periods.stream()
                        .anyMatch(period -> period.conditions.hasLoadReading(load)
                                || period.conditions.loadKw(load)
                                        != feeder.network().loads().get(load).kw()))
                .forEach(load -> merged.load(
                        load,
                        mean.applyAsDouble(given -> given.loadKw(load)),
                        mean.applyAsDouble(given -> given.loadKvar(load))));
        IntStream.range(0, feeder.network().generators().size())
                .filter(unit -> periods.stream()
                        .anyMatch(period -> period.conditions.hasGeneratorReading(unit)
                                || period.conditions.generatorKw(unit)
                                        != feeder.network()
                                                .generators()
                                                .get(unit)
                                                .kw()))
                .forEach(unit -> merged.generator(
                        unit,
                        mean.applyAsDouble(given -> given.generatorKw(unit)),
                        mean.applyAsDouble(given -> given.generatorKvar(unit))));
        IntStream.range(0, feeder.devices().size())
                .forEach(device -> merged.available(device, mean.applyAsDouble(given -> given.availableKw(device))));
        double leastImportKw = periods.stream()
                .mapToDouble(period -> period.share * period.leastImportKw)
                .sum();
        return new Period(
                merged.build(),
                periods.get(periods.size() / 2).hour,
                share,
                leastImportKw / share,
                periods.stream()
                                .mapToDouble(period -> period.share * period.sun)
                                .sum()
                        / share);
    }
}
