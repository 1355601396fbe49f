package org.feedertwin.twin.forecast;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What late readings have taught of the loads that never report in time. Load j draws s_j times a shape over the day
 * that all of them share, since one home's own day says little about its next.
 *
 * @param shape for each slot of the day; zero where it is not known
 * @param readings for each slot, how many intervals that rests on
 */
public record LoadProfiles(List<Double> shape, List<Double> readings, List<Profile> loads) {
    public static final LoadProfiles NONE = new LoadProfiles(List.of(), List.of(), List.of());

    private static final int MEMORY_DAYS = 7;
    private static final int MEMORY_READINGS = 300;

    /** How many readings the network file's figure, and the first guess at the errors, count for. */
    private static final int FIRST_GUESS_READINGS = 6;

    private static final double FIRST_ERROR = 0.7;

    /**
     * @param sizeKw s_j
     * @param fall the root mean square of its errors downwards, as a share of the profile, and {@code rise} upwards
     */
    public record Profile(String meter, double sizeKw, double fall, double rise, int seen) {
        public Profile {
            sizeKw = Smoothing.stored(sizeKw);
            fall = Smoothing.stored(fall);
            rise = Smoothing.stored(rise);
        }

        private Profile after(double kw) {
            double weight = 1.0 / (seen + FIRST_GUESS_READINGS);
            double size = Smoothing.toward(sizeKw, kw, weight);
            double error = size == 0 ? 0 : Smoothing.clamp((kw - sizeKw) / Math.abs(size), -5, 5);
            // Each side sees half of the errors, hence the factor.
            return new Profile(
                    meter,
                    size,
                    Smoothing.rms(fall, Math.sqrt(2) * Math.min(0, error), weight),
                    Smoothing.rms(rise, Math.sqrt(2) * Math.max(0, error), weight),
                    Math.min(MEMORY_READINGS, seen + 1));
        }
    }

    public LoadProfiles {
        shape = shape.stream().map(Smoothing::stored).toList();
        readings = List.copyOf(readings);
        loads = List.copyOf(loads);
    }

    Map<String, Profile> byMeter() {
        Map<String, Profile> profiles = new TreeMap<>();
        loads.forEach(profile -> profiles.put(profile.meter(), profile));
        return profiles;
    }

    /** @param drawnKw by meter, in the interval from {@code start} */
    LoadProfiles after(
            DaySlots slots, Instant start, SortedMap<String, Double> drawnKw, ToDoubleFunction<String> statedKw) {
        Map<String, Profile> profiles = byMeter();
        double drawn = 0;
        double usual = 0;
        for (Map.Entry<String, Double> load : drawnKw.entrySet()) {
            drawn += Math.abs(load.getValue());
            usual += Math.abs(profiles.computeIfAbsent(
                            load.getKey(),
                            meter -> new Profile(meter, statedKw.applyAsDouble(meter), FIRST_ERROR, FIRST_ERROR, 0))
                    .sizeKw());
        }
        if (drawn == 0 || usual == 0) {
            return this;
        }
        int slot = slots.of(start);
        List<Double> levels = new ArrayList<>(slots.profile(shape, 0));
        List<Double> counts = new ArrayList<>(slots.profile(readings, 0));
        counts.set(slot, Math.min(MEMORY_DAYS * slots.intervalsPerSlot(), counts.get(slot) + 1));
        levels.set(slot, Smoothing.toward(levels.get(slot), drawn / usual, 1 / counts.get(slot)));
        drawnKw.forEach((meter, kw) ->
                profiles.computeIfPresent(meter, (same, profile) -> profile.after(kw / levels.get(slot))));
        return new LoadProfiles(levels, counts, List.copyOf(profiles.values()));
    }

    /** The shape, smoothed over the neighbouring slots; zero where this one is not known. */
    double level(DaySlots slots, Instant start) {
        List<Double> levels = slots.profile(shape, 0);
        int slot = slots.of(start);
        return levels.get(slot) == 0
                ? 0
                : IntStream.of(-1, 0, 0, 1)
                        .mapToDouble(step -> levels.get(Math.floorMod(slot + step, levels.size())))
                        .filter(level -> level > 0)
                        .average()
                        .orElseThrow();
    }
}
