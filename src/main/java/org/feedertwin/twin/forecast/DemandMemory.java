package org.feedertwin.twin.forecast;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the twin knows of the loads, and of the generators that take no commands.
 *
 * @param level the factor common to all metered loads, in the interval reviewed last
 * @param error the root mean square of the level's relative forecast error
 * @param worstError the largest such error, fading over days
 * @param growth for each slot of the day, the logarithm of the level's usual change into it
 * @param habits one for each meter that has ever reported in time
 */
public record DemandMemory(
        double level, double error, double worstError, List<Double> growth, List<Habit> habits, LoadProfiles profiles) {
    public static final DemandMemory EMPTY = new DemandMemory(1, 0.08, 0, List.of(), List.of(), LoadProfiles.NONE);

    /**
     * One meter's power, in kW at a level of one.
     *
     * @param size the mean of its magnitude
     * @param kvar its last reactive power, less what its stated power factor explains
     * @param fall the root mean square of its relative errors when it fell short of the forecast
     * @param rise the same when it exceeded it
     * @param unrest its last few squared errors, as a share of its usual ones
     * @param seen how many readings it has made, up to the length of the memory
     */
    public record Habit(
            String meter,
            double last,
            double mean,
            double size,
            double kvar,
            double fall,
            double rise,
            double unrest,
            int seen) {
        public Habit {
            last = Smoothing.stored(last);
            mean = Smoothing.stored(mean);
            size = Smoothing.stored(size);
            kvar = Smoothing.stored(kvar);
            fall = Smoothing.stored(fall);
            rise = Smoothing.stored(rise);
            unrest = Smoothing.stored(unrest);
        }
    }

    public DemandMemory {
        growth = growth.stream().map(Smoothing::stored).toList();
        habits = List.copyOf(habits);
        profiles = profiles == null ? LoadProfiles.NONE : profiles;
    }

    public DemandMemory(double level, double error, double worstError, List<Double> growth, List<Habit> habits) {
        this(level, error, worstError, growth, habits, LoadProfiles.NONE);
    }

    Map<String, Habit> habitsByMeter() {
        Map<String, Habit> known = new HashMap<>();
        habits.forEach(habit -> known.put(habit.meter(), habit));
        return known;
    }
}
