package org.feedertwin.twin.forecast;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.stream.Collectors;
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

/**
 * Estimates silent and unmetered loads, and forecasts every load.
 *
 * <p>Load j draws F x_j, where F is the {@link CommonLevel} and x_j follows its {@link Habits}. The errors of both are
 * learnt: loads that move together, as on a medium-voltage feeder, put theirs in F, and households put theirs in x_j. A
 * generator has no part in F.
 */
public final class DemandModel {
    private static final double UNMETERED_ERROR = 0.35;

    private final Network network;
    private final List<Meter> meters;
    private final DaySlots slots;
    private final CommonLevel common;
    private final Habits own;

    public DemandModel(Feeder feeder, Meters meters) {
        this.network = feeder.network();
        this.meters = meters.uncontrolled();
        Duration interval = feeder.rules().interval();
        this.slots = new DaySlots(interval, feeder.site().timezone());
        this.common = new CommonLevel(this.meters, network.loads().size(), interval, slots);
        this.own = new Habits(network, interval);
    }

    /** The memory after an interval, and the demand in it. */
    public record Estimate(DemandMemory memory, Consumption demand) {}

    /** @param consecutive whether the memory is of the interval just before */
    public Estimate learn(DemandMemory memory, Telemetry telemetry, boolean consecutive) {
        Map<String, Habit> known = memory.habitsByMeter();
        double expectedLevel = common.next(memory, telemetry.start());
        OptionalDouble seenLevel = common.seen(known, expectedLevel, telemetry);
        double level = seenLevel.orElse(expectedLevel);
        List<Habit> habits = new ArrayList<>();
        for (Meter meter : meters) {
            Habit habit = own.learnt(meter, known.get(meter.key()), telemetry.of(meter), level, consecutive);
            if (habit != null) {
                habits.add(habit);
            }
        }
        DemandMemory learnt = new DemandMemory(
                level, memory.error(), memory.worstError(), memory.growth(), habits, memory.profiles());
        if (consecutive && seenLevel.isPresent()) {
            learnt = common.withError(learnt, telemetry.start(), StrictMath.log(level / expectedLevel));
        }
        List<Draw> draws =
                new ArrayList<>(demand(learnt, telemetry.start(), level, false).draws());
        for (int i = 0; i < meters.size(); i++) {
            Sample sample = telemetry.of(meters.get(i));
            if (sample != null) {
                draws.set(i, new Draw(Basis.METERED, sample.pKw(), own.kvar(meters.get(i), sample), 0, 0, 0));
            }
        }
        return new Estimate(learnt, new Consumption(draws, 0, 0));
    }

    /** The demand in the interval from {@code start}, which follows the memory's. */
    public Consumption forecast(DemandMemory memory, Instant start) {
        return demand(memory, start, common.next(memory, start), true);
    }

    /** The forecast for an interval, with the loads' common level as the median of their readings shows it. */
    public Consumption beside(DemandMemory memory, Telemetry telemetry) {
        return demand(memory, telemetry.start(), common.median(memory, telemetry), true);
    }

    /** The loads' common level in each of the next intervals, where one is usual. Its present departure from that fades. */
    public double[] levelsAhead(DemandMemory memory, Instant start, int count) {
        return common.ahead(memory, start, count);
    }

    /** @param drawnKw by meter's key, of loads whose readings for the interval came after it was decided */
    public DemandMemory learnLate(DemandMemory memory, Instant start, SortedMap<String, Double> drawnKw) {
        Map<String, Double> statedKw = meters.stream()
                .filter(meter -> meter.kind() == Meter.Kind.LOAD)
                .collect(Collectors.toMap(Meter::key, this::statedKw));
        return new DemandMemory(
                memory.level(),
                memory.error(),
                memory.worstError(),
                memory.growth(),
                memory.habits(),
                memory.profiles().after(slots, start, drawnKw, meter -> statedKw.getOrDefault(meter, 0.0)));
    }

    private Consumption demand(DemandMemory memory, Instant start, double level, boolean ahead) {
        Map<String, Habit> known = memory.habitsByMeter();
        double meteredKw = 0;
        double statedKw = 0;
        double fall = 0;
        double rise = 0;
        int peers = 0;
        for (Meter meter : meters) {
            Habit habit = known.get(meter.key());
            if (habit != null && meter.kind() == Meter.Kind.LOAD) {
                meteredKw += habit.mean() * level;
                statedKw += statedKw(meter);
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
                Draw draw = own.metered(
                        meter, habit, ahead ? own.next(meter, habit) : habit.last(), Habits.factor(meter, level));
                draws.add(
                        meter.kind() == Meter.Kind.LOAD ? Habits.doubted(draw, habit, share * statedKw(meter)) : draw);
            } else if (profile != null) {
                double kw = shape * profile.sizeKw();
                double size = Math.abs(kw);
                draws.add(new Draw(
                        Basis.UNMETERED,
                        kw,
                        kw * own.kvarPerKw(meter),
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
        return new Consumption(draws, common.fall(memory, draws), common.rise(memory, draws));
    }

    private double statedKw(Meter load) {
        return network.loads().get(load.index()).kw();
    }
}
