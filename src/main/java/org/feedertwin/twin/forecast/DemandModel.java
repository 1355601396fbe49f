package org.feedertwin.twin.forecast;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.twin.forecast.Consumption.Basis;
import org.feedertwin.twin.forecast.Consumption.Draw;
import org.feedertwin.twin.forecast.DemandMemory.Habit;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.jspecify.annotations.Nullable;

/**
 * Estimates silent and unmetered loads, and forecasts every load.
 *
 * <p>Load j draws F x_j. The level F is common to all, and changes as it did at that time on earlier days. Each x_j
 * returns part of the way to its mean. The errors of both are learnt, each load's upwards and downwards apart: loads that
 * move together, as on a medium-voltage feeder, put theirs in F, and households put theirs in x_j. A generator has no
 * part in F.
 */
public final class DemandModel {
    /** The share of a load's departure from its mean that is gone after half an hour. */
    private static final double REVERSION_FROM_ABOVE = 0.5;

    private static final double REVERSION_FROM_BELOW = 0.3;
    private static final double LEVEL_REVERSION = 0.15;

    /** The share of a load's variance that follows its last few errors. */
    private static final double RECENT_SHARE = 0.2;

    /** A typical household's errors, as shares of its mean. Smaller ones are drawn towards them, but only so far. */
    private static final double USUAL_FALL = 0.25;

    private static final double USUAL_RISE = 0.4;
    private static final double USUAL_SHARE = 0.6;
    private static final double USUAL_REACH = 1.5;

    private static final double FIRST_FALL = 0.45;
    private static final double FIRST_RISE = 0.6;
    private static final double UNMETERED_ERROR = 0.35;
    private static final int MEMORY_READINGS = 100;
    private static final int ENOUGH_FOR_A_MEDIAN = 5;

    /** How many readings the first guess at an error counts for. */
    private static final int FIRST_GUESS_READINGS = 3;

    /**
     * An error learnt from n readings is itself uncertain, so a load's is widened by this over n. That is the first term by which
     * Student's t exceeds the normal quantile, near two standard deviations, when each side has seen half of them.
     */
    private static final double STUDENT_WIDENING = 2.5;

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

    /** A load above its mean has an appliance on, and this share of the excess is a further error downwards. */
    private static final double SWITCHING_OFF = 0.3;

    /** The largest error of recent days counts as no more than this many standard deviations. */
    private static final double WORST_DEVIATIONS = 3;

    private final Network network;
    private final List<Meter> meters;
    private final Duration interval;
    private final DaySlots slots;

    public DemandModel(Feeder feeder, Meters meters) {
        this.network = feeder.network();
        this.meters = meters.uncontrolled();
        this.interval = feeder.rules().interval();
        this.slots = new DaySlots(interval, feeder.site().timezone());
    }

    /** The memory after an interval, and the demand in it. */
    public record Estimate(DemandMemory memory, Consumption demand) {}

    /** @param consecutive whether the memory is of the interval just before */
    public Estimate learn(DemandMemory memory, Telemetry telemetry, boolean consecutive) {
        Map<String, Habit> known = byMeter(memory);
        double expectedLevel = nextLevel(memory, telemetry.start());
        OptionalDouble seenLevel = level(memory, telemetry);
        double level = seenLevel.orElse(expectedLevel);
        List<Habit> habits = new ArrayList<>();
        for (Meter meter : meters) {
            Habit habit = learnt(meter, known.get(meter.key()), telemetry.of(meter), level, consecutive);
            if (habit != null) {
                habits.add(habit);
            }
        }
        DemandMemory learnt = new DemandMemory(
                level, memory.error(), memory.worstError(), memory.growth(), habits, memory.profiles());
        if (consecutive && seenLevel.isPresent()) {
            learnt = withError(learnt, telemetry.start(), StrictMath.log(level / expectedLevel));
        }
        List<Draw> draws =
                new ArrayList<>(demand(learnt, telemetry.start(), level, false).draws());
        for (int i = 0; i < meters.size(); i++) {
            Sample sample = telemetry.of(meters.get(i));
            if (sample != null) {
                draws.set(i, new Draw(Basis.METERED, sample.pKw(), kvar(meters.get(i), sample), 0, 0, 0));
            }
        }
        return new Estimate(learnt, new Consumption(draws, 0, 0));
    }

    /** The level that the reporting loads show. It counts by their share of all that is known, so that a few cannot move it far. */
    private OptionalDouble level(DemandMemory memory, Telemetry telemetry) {
        Map<String, Habit> known = byMeter(memory);
        double expected = nextLevel(memory, telemetry.start());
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

    /** The forecast for an interval, with the loads' common level as the median of their readings shows it. */
    public Consumption beside(DemandMemory memory, Telemetry telemetry) {
        double expected = nextLevel(memory, telemetry.start());
        Map<String, Habit> known = byMeter(memory);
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
        return demand(
                memory,
                telemetry.start(),
                levels.length < ENOUGH_FOR_A_MEDIAN ? expected : Math.max(expected, levels[levels.length / 2]),
                true);
    }

    private DemandMemory withError(DemandMemory memory, Instant start, double logError) {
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

    private @Nullable Habit learnt(
            Meter meter, @Nullable Habit habit, @Nullable Sample sample, double level, boolean consecutive) {
        if (sample == null) {
            return habit == null
                    ? null
                    : new Habit(
                            habit.meter(),
                            next(meter, habit),
                            habit.mean(),
                            habit.size(),
                            habit.kvar(),
                            habit.fall(),
                            habit.rise(),
                            habit.unrest(),
                            habit.seen());
        }
        double value = sample.pKw() / factor(meter, level);
        double kvar = kvar(meter, sample) - sample.pKw() * kvarPerKw(meter);
        if (habit == null) {
            return new Habit(meter.key(), value, value, Math.abs(value), kvar, FIRST_FALL, FIRST_RISE, 1, 1);
        }
        double expected = next(meter, habit);
        double weight = 1.0 / (habit.seen() + 1);
        double size = Smoothing.toward(habit.size(), Math.abs(value), weight);
        // A rise is measured by the size that it will be multiplied by, or a low first reading would make it enormous.
        double scale = value < expected ? fallScale(habit.size(), expected) : riseScale(size, expected);
        double error = scale > 0 ? Smoothing.clamp((value - expected) / scale, -5, 5) : 0;
        double errorWeight = consecutive ? 1.0 / (habit.seen() + FIRST_GUESS_READINGS) : 0;
        double usual = (habit.fall() * habit.fall() + habit.rise() * habit.rise()) / 2;
        double unrest = consecutive && usual > 0 ? Math.min(25, error * error / usual) : 1;
        // Each side sees half of the errors, hence the factor.
        return new Habit(
                meter.key(),
                value,
                Smoothing.toward(habit.mean(), value, weight),
                size,
                kvar,
                Smoothing.rms(habit.fall(), Math.sqrt(2) * Math.min(0, error), errorWeight),
                Smoothing.rms(habit.rise(), Math.sqrt(2) * Math.max(0, error), errorWeight),
                Smoothing.toward(habit.unrest(), unrest, 0.3),
                Math.min(MEMORY_READINGS, habit.seen() + 1));
    }

    /** The demand in the interval from {@code start}, which follows the memory's. */
    public Consumption forecast(DemandMemory memory, Instant start) {
        return demand(memory, start, nextLevel(memory, start), true);
    }

    /** @param drawnKw by meter's key, of loads whose readings for the interval came after it was decided */
    public DemandMemory learnLate(DemandMemory memory, Instant start, SortedMap<String, Double> drawnKw) {
        Map<String, Double> statedKw = meters.stream()
                .filter(meter -> meter.kind() == Meter.Kind.LOAD)
                .collect(Collectors.toMap(
                        Meter::key, meter -> network.loads().get(meter.index()).kw()));
        return new DemandMemory(
                memory.level(),
                memory.error(),
                memory.worstError(),
                memory.growth(),
                memory.habits(),
                memory.profiles().after(slots, start, drawnKw, meter -> statedKw.getOrDefault(meter, 0.0)));
    }

    /** The loads' common level in each of the next intervals, where one is usual. Its present departure from that fades. */
    public double[] levelsAhead(DemandMemory memory, Instant start, int count) {
        List<Double> growth = slots.profile(memory.growth(), 0);
        double[] levels = new double[count];
        double level = memory.level();
        for (int t = 0; t < count; t++) {
            levels[t] = level * StrictMath.exp(growth.get(slots.of(start.plus(interval.multipliedBy(t)))));
            level = Smoothing.toward(levels[t], 1, Smoothing.weight(LEVEL_REVERSION, interval));
        }
        return levels;
    }

    private double nextLevel(DemandMemory memory, Instant start) {
        return memory.level() * StrictMath.exp(slots.profile(memory.growth(), 0).get(slots.of(start)));
    }

    private double next(Meter meter, Habit habit) {
        double perHalfHour = habit.last() > habit.mean() ? REVERSION_FROM_ABOVE : REVERSION_FROM_BELOW;
        double reversion = meter.kind() == Meter.Kind.LOAD ? Smoothing.weight(perHalfHour, interval) : 0;
        return Smoothing.toward(habit.last(), habit.mean(), reversion);
    }

    /** A load can fall by what it draws, but rises by what its appliances take, whatever it draws. */
    private static double fallScale(double size, double expected) {
        return Smoothing.toward(size, Math.abs(expected), 0.9);
    }

    private static double riseScale(double size, double expected) {
        return Smoothing.toward(size, Math.abs(expected), 0.1);
    }

    private Consumption demand(DemandMemory memory, Instant start, double level, boolean ahead) {
        Map<String, Habit> known = byMeter(memory);
        double meteredKw = 0;
        double statedKw = 0;
        double fall = 0;
        double rise = 0;
        int peers = 0;
        for (Meter meter : meters) {
            Habit habit = known.get(meter.key());
            if (habit != null && meter.kind() == Meter.Kind.LOAD) {
                meteredKw += habit.mean() * level;
                statedKw += network.loads().get(meter.index()).kw();
                fall += habit.fall();
                rise += habit.rise();
                peers++;
            }
        }
        // An unmetered load is taken to run at the same share of its stated power as the metered ones.
        double share = statedKw > 0 ? Math.max(0, meteredKw / statedKw) : 1;
        double peerFall = peers == 0 ? 0 : fall / peers;
        double peerRise = peers == 0 ? 0 : rise / peers;
        Map<String, LoadProfiles.Profile> profiles = memory.profiles().byMeter();
        double shape = memory.profiles().level(slots, start);
        List<Draw> draws = new ArrayList<>();
        for (Meter meter : meters) {
            Habit habit = known.get(meter.key());
            LoadProfiles.Profile profile = shape > 0 ? profiles.get(meter.key()) : null;
            if (habit != null) {
                Draw draw = metered(meter, habit, ahead ? next(meter, habit) : habit.last(), factor(meter, level));
                draws.add(
                        meter.kind() == Meter.Kind.LOAD
                                ? doubted(
                                        draw,
                                        habit,
                                        share
                                                * network.loads()
                                                        .get(meter.index())
                                                        .kw())
                                : draw);
            } else if (profile != null) {
                double kw = shape * profile.sizeKw();
                double size = Math.abs(kw);
                draws.add(new Draw(
                        Basis.UNMETERED,
                        kw,
                        kw * kvarPerKw(meter),
                        size * profile.fall(),
                        size * profile.rise(),
                        size));
            } else if (meter.kind() == Meter.Kind.LOAD) {
                Load load = network.loads().get(meter.index());
                double size = Math.abs(load.kw() * share);
                draws.add(new Draw(
                        Basis.UNMETERED,
                        load.kw() * share,
                        load.kvar() * share,
                        size * Math.max(UNMETERED_ERROR, 1.5 * peerFall),
                        size * Math.max(UNMETERED_ERROR, 1.5 * peerRise),
                        size));
            } else {
                Generator unit = network.generators().get(meter.index());
                draws.add(new Draw(Basis.STATED, unit.kw(), unit.kvar(), 0, 0, 0));
            }
        }
        return new Consumption(draws, commonError(memory, draws, OWN_IN_A_FALL), commonError(memory, draws, 1));
    }

    /** The level's error, less the part that is only the sum of the loads' own, which would otherwise count twice. */
    private double commonError(DemandMemory memory, List<Draw> draws, double ownWeight) {
        double totalKw = 0;
        double squares = 0;
        for (Draw draw : draws.subList(0, network.loads().size())) {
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
        double diversity =
                Math.sqrt(FEW_LOADS / Math.max(FEW_LOADS, network.loads().size()));
        double unproven = FIRST_COMMON_ERROR * diversity * Math.max(0, 1 - (double) seen / PROVING_READINGS);
        return Math.max(Math.max(LEAST_COMMON_ERROR, unproven), Math.sqrt(variance));
    }

    private Draw metered(Meter meter, Habit habit, double value, double factor) {
        double kw = value * factor;
        double fall = deviation(habit, habit.fall(), fallScale(habit.size(), value), USUAL_FALL);
        double switchingOff = SWITCHING_OFF * Math.max(0, habit.last() - habit.mean());
        boolean hasReversed = value < 0 || habit.mean() < 0.99 * habit.size();
        return new Draw(
                Basis.METERED,
                kw,
                kw * kvarPerKw(meter) + habit.kvar(),
                factor * Math.sqrt(fall * fall + switchingOff * switchingOff),
                factor * deviation(habit, habit.rise(), riseScale(habit.size(), value), USUAL_RISE),
                hasReversed ? Double.POSITIVE_INFINITY : kw);
    }

    /** A load's first readings may all have been low, so for a while it is given the errors of one like its neighbours. */
    private static Draw doubted(Draw draw, Habit habit, double likelyKw) {
        double leastKw = Math.abs(likelyKw) * Math.min(1, (double) FIRST_GUESS_READINGS / habit.seen());
        return new Draw(
                draw.basis(),
                draw.kw(),
                draw.kvar(),
                Math.max(draw.fallKw(), FIRST_FALL * leastKw),
                Math.max(draw.riseKw(), FIRST_RISE * leastKw),
                draw.roomKw());
    }

    /** A few days of one load say little about its rare errors, so what was learnt is blended with what is usual. */
    private static double deviation(Habit habit, double learnt, double scale, double usual) {
        double own = learnt * scale * Math.sqrt(Smoothing.toward(1, habit.unrest(), RECENT_SHARE));
        double steady = habit.size() * Smoothing.clamp(usual, learnt, learnt * USUAL_REACH);
        return Smoothing.rms(own, steady, USUAL_SHARE) * (1 + STUDENT_WIDENING / (habit.seen() + FIRST_GUESS_READINGS));
    }

    private static double factor(Meter meter, double level) {
        return meter.kind() == Meter.Kind.LOAD ? level : 1;
    }

    private double kvar(Meter meter, Sample sample) {
        return Objects.requireNonNullElse(sample.qKvar(), sample.pKw() * kvarPerKw(meter));
    }

    private double kvarPerKw(Meter meter) {
        if (meter.kind() == Meter.Kind.LOAD) {
            return network.loads().get(meter.index()).kvarPerKw();
        }
        Generator unit = network.generators().get(meter.index());
        return unit.kw() == 0 ? 0 : unit.kvar() / unit.kw();
    }

    private static Map<String, Habit> byMeter(DemandMemory memory) {
        Map<String, Habit> habits = new HashMap<>();
        memory.habits().forEach(habit -> habits.put(habit.meter(), habit));
        return habits;
    }
}
