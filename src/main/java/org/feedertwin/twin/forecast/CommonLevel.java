package org.feedertwin.twin.forecast;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.feedertwin.twin.forecast.Consumption.Basis;
import org.feedertwin.twin.forecast.Consumption.Draw;
import org.feedertwin.twin.forecast.DemandMemory.Habit;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;

/**
 * The level F that all loads share in the {@link DemandModel}. It changes as it did at that time on earlier days, and its
 * error is what the loads' own errors leave unexplained.
 */
final class CommonLevel {
    private static final double LEVEL_REVERSION = 0.15;
    private static final int ENOUGH_FOR_A_MEDIAN = 5;

    /** The weight of one day in the usual change of level: small, since most of one day's change is chance. */
    private static final double GROWTH_WEIGHT = 0.05;

    private static final double LEAST_LEVEL = 0.02;
    private static final double LEAST_COMMON_ERROR = 0.02;
    private static final double LEAST_COMMON_SHARE = 0.1;

    /** Until this many readings have shown how far the loads move together, they are feared to. */
    private static final int PROVING_READINGS = 12;

    private static final double FIRST_COMMON_ERROR = 0.4;

    /** Beyond this many loads their sum is steadier, and that fear shrinks with the root of their number. */
    private static final double FEW_LOADS = 50;

    /** The level's large errors are mostly appliances coming on, which say little of how far all loads fall together. */
    private static final double OWN_IN_A_FALL = 3;

    /** The largest error of recent days counts as no more than this many standard deviations. */
    private static final double WORST_DEVIATIONS = 3;

    private final List<Meter> meters;
    private final int loadCount;
    private final Duration interval;
    private final DaySlots slots;

    CommonLevel(List<Meter> meters, int loadCount, Duration interval, DaySlots slots) {
        this.meters = meters;
        this.loadCount = loadCount;
        this.interval = interval;
        this.slots = slots;
    }

    double next(DemandMemory memory, Instant start) {
        return memory.level() * StrictMath.exp(slots.profile(memory.growth(), 0).get(slots.of(start)));
    }

    double[] ahead(DemandMemory memory, Instant start, int count) {
        List<Double> growth = slots.profile(memory.growth(), 0);
        double[] levels = new double[count];
        double level = memory.level();
        for (int t = 0; t < count; t++) {
            levels[t] = level * StrictMath.exp(growth.get(slots.of(start.plus(interval.multipliedBy(t)))));
            level = Smoothing.toward(levels[t], 1, Smoothing.weight(LEVEL_REVERSION, interval));
        }
        return levels;
    }

    /** The level that the reporting loads show. It counts by their share of all that is known, so that a few cannot move it far. */
    OptionalDouble seen(Map<String, Habit> known, double expected, Telemetry telemetry) {
        double drawn = 0;
        double usual = 0;
        double all = 0;
        for (Meter meter : meters) {
            Sample sample = telemetry.of(meter);
            Habit habit = meter.kind() == Meter.Kind.LOAD ? known.get(meter.key()) : null;
            all += habit == null ? 0 : habit.size();
            if (sample != null && habit != null) {
                drawn += Math.abs(sample.pKw());
                usual += habit.size();
            }
        }
        return usual > 0
                ? OptionalDouble.of(Smoothing.clamp(
                        Smoothing.toward(expected, drawn / usual, Math.min(1, 2 * usual / all)),
                        LEAST_LEVEL,
                        1 / LEAST_LEVEL))
                : OptionalDouble.empty();
    }

    /** The median of what the reporting loads show, where there are enough of them, and no less than the forecast. */
    double median(DemandMemory memory, Telemetry telemetry) {
        double expected = next(memory, telemetry.start());
        Map<String, Habit> known = memory.habitsByMeter();
        double[] levels = meters.stream()
                .filter(meter -> meter.kind() == Meter.Kind.LOAD)
                .flatMapToDouble(meter -> {
                    Sample sample = telemetry.of(meter);
                    Habit habit = known.get(meter.key());
                    return sample == null || habit == null || habit.size() == 0
                            ? DoubleStream.empty()
                            : DoubleStream.of(Math.abs(sample.pKw()) / habit.size());
                })
                .sorted()
                .toArray();
        return levels.length < ENOUGH_FOR_A_MEDIAN ? expected : Math.max(expected, levels[levels.length / 2]);
    }

    DemandMemory withError(DemandMemory memory, Instant start, double logError) {
        double error = Smoothing.clamp(logError, -1, 1);
        List<Double> growth = new ArrayList<>(slots.profile(memory.growth(), 0));
        int slot = slots.of(start);
        growth.set(slot, growth.get(slot) + GROWTH_WEIGHT * error / slots.intervalsPerSlot());
        return new DemandMemory(
                memory.level(),
                Smoothing.rms(memory.error(), error, Smoothing.weight(0.02, interval)),
                Math.max(Math.abs(error), memory.worstError() * (1 - Smoothing.weight(0.004, interval))),
                growth,
                memory.habits(),
                memory.profiles());
    }

    double fall(DemandMemory memory, List<Draw> draws) {
        return error(memory, draws, OWN_IN_A_FALL);
    }

    double rise(DemandMemory memory, List<Draw> draws) {
        return error(memory, draws, 1);
    }

    /** The level's error, less the part that is only the sum of the loads' own, which would otherwise count twice. */
    private double error(DemandMemory memory, List<Draw> draws, double ownWeight) {
        double totalKw = 0;
        double squares = 0;
        for (Draw draw : draws.subList(0, loadCount)) {
            if (draw.basis() == Basis.METERED) {
                totalKw += Math.abs(draw.kw());
                squares += (draw.fallKw() * draw.fallKw() + draw.riseKw() * draw.riseKw()) / 2;
            }
        }
        double own = totalKw > 0 ? ownWeight * squares / (totalKw * totalKw) : 0;
        double usual = memory.error() * memory.error();
        double worst = memory.worstError() * memory.worstError() / (WORST_DEVIATIONS * WORST_DEVIATIONS);
        // The largest of many errors owes more to chance than a usual one does.
        double variance = Math.max(Math.max(usual - own, worst - 2 * own), LEAST_COMMON_SHARE * usual);
        int seen = memory.habits().stream().mapToInt(Habit::seen).max().orElse(0);
        double diversity = Math.sqrt(FEW_LOADS / Math.max(FEW_LOADS, loadCount));
        double unproven = FIRST_COMMON_ERROR * diversity * Math.max(0, 1 - (double) seen / PROVING_READINGS);
        return Math.max(Math.max(LEAST_COMMON_ERROR, unproven), Math.sqrt(variance));
    }
}
