package org.feedertwin.twin.forecast;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.forecast.SunMemory.Roof;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the power available behind curtailed inverters, and forecasts it.
 *
 * <p>Inverter i has a_i = kva_i g_i s available, where s is the feeder's level and g_i its roof's gain. The level is the
 * median over the inverters that were free; if none was, it is the forecast, given that it was at least what they
 * produced. The envelope e is a slowly fading maximum of s for each time of day. The forecast keeps the clearness s / e,
 * with a spread that grows with the room under the envelope and with how restless the sky has been.
 *
 * <p>Safety does not rest on this forecast: limits are checked for any sun. It decides only where curtailment is cheapest.
 */
public final class SunModel {
    /** Each quantile's distance from the median: as a share of the median below it, and of the room above it. */
    private static final double[] OFFSET = {-0.66, -0.16, 0, 0.24, 0.63, 1.3};

    /** The same quantiles of a standard normal distribution. */
    private static final double[] NORMAL = {-1.28, -0.52, 0, 0.52, 1.28, 2.33};

    private static final double UNSEEN = -1;
    private static final double DAILY_FADE = 0.03;

    /** The envelope is read as a mean over this long on either side, since one slot's maximum is a matter of luck. */
    private static final double SMOOTHING_HOURS = 1.5;

    /** A restless sky tends back up to the envelope, and may pass it by this factor. */
    private static final double OVERSHOOT = 1.05;

    private static final double RECOVERY = 0.8;

    /** The room above the median is at least this share of it, and at most that share of the envelope. */
    private static final double LEAST_ROOM = 0.09;

    private static final double MOST_ROOM = 0.4;

    /** The most that a clear sky's level changes in half an hour. */
    private static final double RAMP = 0.14;

    private static final double DAYLIGHT = 0.1;
    private static final double FIRST_SCATTER = 0.06;
    private static final double GAIN_WEIGHT = 0.08;

    /** The share of their limits by which such inverters fall short under passing clouds. */
    private static final double FLICKERING_SHORTFALL = 0.03;

    private static final int FLICKER_MEMORY = 60;

    private final List<Device> devices;
    private final Feeder.@Nullable Location location;
    private final Duration interval;
    private final DaySlots slots;

    public SunModel(Feeder feeder) {
        devices = feeder.devices();
        location = feeder.site().location();
        interval = feeder.rules().interval();
        slots = new DaySlots(interval, ZoneOffset.UTC);
    }

    /**
     * What an inverter's reading says of its available power.
     *
     * @param exact false if it was held back, so that at least this much was available
     * @param limitKw the limit that it kept to; infinite if it had none, or one that moved
     */
    public record Sighting(double kw, boolean exact, double limitKw) {}

    /** The memory after an interval, and each device's available power in it. */
    public record Estimate(SunMemory memory, List<Double> availableKw) {}

    /**
     * @param sightings by device; null where there is none
     * @param consecutive whether the memory is of the interval just before
     */
    public Estimate learn(SunMemory memory, Instant start, List<@Nullable Sighting> sightings, boolean consecutive) {
        List<Roof> roofs = roofs(memory);
        double[] prior = levels(consecutive ? memory : atTypicalLevel(memory, start), start);
        double level = level(roofs, sightings, prior);
        List<Double> availableKw = new ArrayList<>();
        List<Roof> learnt = new ArrayList<>();
        for (int i = 0; i < devices.size(); i++) {
            Device device = devices.get(i);
            Sighting seen = sightings.get(i);
            Roof roof = roofs.get(i);
            double modelKw = device.solarKw() * roof.gain() * level;
            double kw = seen == null ? modelKw : seen.exact() ? seen.kw() : Math.max(modelKw, seen.kw());
            availableKw.add(Smoothing.clamp(kw, 0, device.kva()));
            if (device.isPv()) {
                learnt.add(seen == null || level < DAYLIGHT ? roof : learnt(roof, seen, device.kva() * level));
            }
        }
        double envelope = envelope(memory, start, level);
        double restlessness = memory.restlessness();
        if (consecutive && envelope > 2 * DAYLIGHT) {
            restlessness = Smoothing.toward(restlessness, Math.abs(level - prior[2]) / envelope, 0.35);
        }
        OptionalDouble flicker = flicker(sightings, roofs, level);
        int seen = memory.flickerSeen();
        return new Estimate(
                new SunMemory(
                        level,
                        restlessness,
                        raised(memory, start, level),
                        normalised(learnt),
                        Smoothing.toward(memory.flicker(), flicker.orElse(memory.flicker()), 1.0 / (seen + 1)),
                        Math.min(FLICKER_MEMORY, seen + (flicker.isPresent() ? 1 : 0))),
                availableKw);
    }

    /** An inverter whose sun was well above its limit falls short of that only if clouds passed within the interval. */
    private OptionalDouble flicker(List<@Nullable Sighting> sightings, List<Roof> roofs, double level) {
        double limitsKw = 0;
        double shortKw = 0;
        for (int i = 0; i < devices.size(); i++) {
            Sighting seen = sightings.get(i);
            Roof roof = roofs.get(i);
            if (seen != null
                    && seen.limitKw() < devices.get(i).solarKw() * (roof.gain() - 2 * roof.scatter()) * level) {
                limitsKw += seen.limitKw();
                shortKw += seen.limitKw() - seen.kw();
            }
        }
        return limitsKw == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of(Math.max(0, shortKw / limitsKw / FLICKERING_SHORTFALL));
    }

    private SunMemory atTypicalLevel(SunMemory memory, Instant start) {
        double level = 0.7 * envelope(memory, start.minus(interval), 0.5);
        return new SunMemory(
                level,
                SunMemory.EMPTY.restlessness(),
                memory.envelope(),
                memory.roofs(),
                memory.flicker(),
                memory.flickerSeen());
    }

    private double level(List<Roof> roofs, List<@Nullable Sighting> sightings, double[] prior) {
        List<Double> exact = new ArrayList<>();
        List<Double> bounds = new ArrayList<>();
        for (int i = 0; i < devices.size(); i++) {
            Sighting seen = sightings.get(i);
            double clearKw = devices.get(i).kva() * roofs.get(i).gain();
            // An inverter that has been off or deep in shade says little about its neighbours.
            if (seen != null && clearKw > 0 && roofs.get(i).gain() > 0.25) {
                (seen.exact() ? exact : bounds).add(Math.max(0, seen.kw()) / clearKw);
            }
        }
        Collections.sort(exact);
        Collections.sort(bounds);
        if (!exact.isEmpty()) {
            double median = (exact.get(exact.size() / 2) + exact.get((exact.size() - 1) / 2)) / 2;
            // Those held back above the median are known to lie above it, and so count in the ranking.
            long above = bounds.stream().filter(bound -> bound > median).count();
            int rank = (int) ((exact.size() + above) / 2);
            if (rank < exact.size()) {
                return above == 0 ? median : exact.get(rank);
            }
        }
        double least = bounds.isEmpty() ? 0 : bounds.get(bounds.size() * 3 / 4);
        double[] possible = Arrays.stream(prior).filter(level -> level >= least).toArray();
        return possible.length == 0 ? Math.min(1.1, least + RAMP / 2) : possible[(possible.length - 1) / 2];
    }

    private static Roof learnt(Roof roof, Sighting seen, double averageKw) {
        double gain = Smoothing.clamp(seen.kw() / averageKw, 0, 3);
        if (!seen.exact()) {
            // Held back above what was thought possible: look higher, or the limit would keep the guess low for ever.
            double higher = Math.max(gain + roof.scatter(), (gain + 1) / 2);
            return gain <= roof.gain()
                    ? roof
                    : new Roof(roof.device(), Smoothing.toward(roof.gain(), higher, 0.5), roof.scatter());
        }
        return new Roof(
                roof.device(),
                Smoothing.toward(roof.gain(), gain, GAIN_WEIGHT),
                Smoothing.rms(roof.scatter(), gain - roof.gain(), 0.05));
    }

    /** Gains and the level can trade any factor; this keeps the mean gain at one. */
    private static List<Roof> normalised(List<Roof> roofs) {
        double mean = roofs.stream().mapToDouble(Roof::gain).average().orElse(1);
        return roofs.stream()
                .map(roof -> new Roof(roof.device(), mean > 0.1 ? roof.gain() / mean : 1, roof.scatter()))
                .toList();
    }

    private List<Double> raised(SunMemory memory, Instant start, double level) {
        List<Double> envelope = new ArrayList<>(slots.profile(memory.envelope(), UNSEEN));
        int slot = slots.of(start);
        double seen = level / clearSky(start);
        double before = envelope.get(slot);
        if (before < 0) {
            // The first day may be a dull one.
            before = location == null ? Math.min(1, 1.5 * seen) : 1;
        }
        envelope.set(slot, Math.max(seen, Smoothing.toward(before, seen, DAILY_FADE / slots.intervalsPerSlot())));
        return envelope;
    }

    private double clearSky(Instant start) {
        return location == null ? 1 : ClearSky.share(location, start.plus(interval.dividedBy(2)));
    }

    /** The clear sky's level in an interval; {@code unknown} if neither the past nor a location tells. */
    private double envelope(SunMemory memory, Instant start, double unknown) {
        List<Double> envelope = slots.profile(memory.envelope(), UNSEEN);
        double position = slots.position(start) - 0.5;
        if (envelope.get(slots.of(start)) < 0) {
            return location == null ? unknown : clearSky(start);
        }
        double reach = Math.max(1, SMOOTHING_HOURS * envelope.size() / 24);
        double sum = 0;
        double total = 0;
        for (int slot = (int) Math.ceil(position - reach); slot < position + reach; slot++) {
            double seen = envelope.get(Math.floorMod(slot, envelope.size()));
            double weight = seen < 0 ? 0 : reach - Math.abs(slot - position);
            sum += weight * seen;
            total += weight;
        }
        return clearSky(start) * sum / total;
    }

    /** The quantiles of the level in the interval from {@code start}, which follows the memory's. */
    private double[] levels(SunMemory memory, Instant start) {
        double level = memory.level();
        double ramp = Math.min(1, RAMP * interval.toSeconds() / 1800);
        double next = envelope(memory, start, UNSEEN);
        double median = level;
        double room = level > 0.01 ? Math.min(2 * ramp + RAMP, Math.max(0.05, 1 - level)) : ramp;
        if (next >= 0) {
            double last = envelope(memory, start.minus(interval), next);
            double clearness = last < DAYLIGHT ? 0.8 : Math.min(OVERSHOOT * OVERSHOOT, level / last);
            median = Math.max(0, level + clearness * Smoothing.clamp(next - last, -ramp, ramp));
            median += RECOVERY * Math.min(1, memory.restlessness()) * Math.max(0, OVERSHOOT * next - median);
            room = Math.min(
                    MOST_ROOM * Math.max(next, median), Math.max(OVERSHOOT * next - median, LEAST_ROOM * median));
        }
        double below = median * Smoothing.clamp(3 * memory.restlessness(), 0.1, 1.2);
        double above = room * Math.min(1.2, 0.5 + 3 * memory.restlessness());
        double[] levels = new double[OFFSET.length];
        for (int k = 0; k < levels.length; k++) {
            levels[k] = median + OFFSET[k] * (OFFSET[k] < 0 ? below : above);
        }
        return levels;
    }

    /** The outlook for the interval from {@code start}, which follows the memory's. */
    public SunOutlook forecast(SunMemory memory, Instant start) {
        double[] levels = levels(memory, start);
        double median = levels[2];
        List<Roof> roofs = roofs(memory);
        double[][] kw = new double[devices.size()][levels.length];

        double[] scatter = new double[devices.size()];
        for (int i = 0; i < devices.size(); i++) {
            Device device = devices.get(i);
            Roof roof = roofs.get(i);

            scatter[i] = roof.scatter();
            for (int k = 0; k < levels.length; k++) {
                double common = roof.gain() * (levels[k] - median);
                double own = NORMAL[k] * Math.max(0.01, roof.scatter()) * median;
                double share = roof.gain() * median + Math.copySign(Math.sqrt(common * common + own * own), OFFSET[k]);
                kw[i][k] = device.solarKw() * Smoothing.clamp(share, 0, 1);
            }
        }
        return new SunOutlook(kw, scatter, Math.min(1, memory.flicker()));
    }

    /** The outlook for an interval that does not follow the memory's, from the time of day alone. */
    public SunOutlook typical(SunMemory memory, Instant start) {
        return forecast(atTypicalLevel(memory, start), start);
    }

    private List<Roof> roofs(SunMemory memory) {
        Map<String, Roof> known = new HashMap<>();
        memory.roofs().forEach(roof -> known.put(roof.device(), roof));
        return devices.stream()
                .map(device -> known.getOrDefault(device.id(), new Roof(device.id(), 1, FIRST_SCATTER)))
                .toList();
    }
}
