package org.feedertwin.twin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Recording;
import org.feedertwin.testing.Prerequisites;

/**
 * Composes synthetic recordings for any feeder from one Ausgrid home's recorded year. Each load is a different stretch
 * of that home's consumption. All inverters share its sun, each with its own size, noise and, if asked, its own facing.
 */
final class AusgridWeeks {
    private static final int A_DAY = 48;
    private static final LocalDate FIRST_DAY = LocalDate.of(2011, 7, 1);

    /**
     * @param firstDay counted from 1 July 2011
     * @param loadShare each load's mean, as a share of its stated power
     * @param facing the most by which a roof's day is early or late, in half hours
     */
    record Recipe(int firstDay, int days, long seed, double loadShare, double facing) {}

    private final double[] load;
    private final double[] sun;

    AusgridWeeks() {
        try (Stream<String> lines = Files.lines(Prerequisites.shared("recordings/ausgrid-one-home-year.csv"))) {
            List<String[]> rows = lines.skip(1).map(line -> line.split(",", -1)).toList();
            load = rows.stream().mapToDouble(row -> Double.parseDouble(row[1])).toArray();
            sun = rows.stream().mapToDouble(row -> Double.parseDouble(row[2])).toArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        double meanKw = Arrays.stream(load).average().orElseThrow();
        double peakKw = Arrays.stream(sun).max().orElseThrow();
        Arrays.setAll(load, t -> load[t] / meanKw);
        Arrays.setAll(sun, t -> sun[t] / peakKw);
    }

    List<Recording.Interval> compose(Feeder feeder, Recipe recipe) {
        Random random = new Random(recipe.seed());
        List<Load> loads = feeder.network().loads();
        List<Device> devices = feeder.devices();
        int[] offsets = random.ints(loads.size(), 0, 365).toArray();
        double[] sizes = random.doubles(loads.size(), 0.6, 1.4).toArray();
        double[] gains = random.doubles(devices.size(), 0.92, 1.08).toArray();
        double[] facings = random.doubles(devices.size(), -1, 1).toArray();
        Instant first = FIRST_DAY
                .plusDays(recipe.firstDay())
                .atStartOfDay(feeder.site().timezone())
                .toInstant();
        List<Recording.Interval> intervals = new ArrayList<>();
        for (int k = 0; k < recipe.days() * A_DAY; k++) {
            Conditions.Builder conditions = Conditions.builder(feeder);
            for (int i = 0; i < loads.size(); i++) {
                double share = recipe.loadShare() * sizes[i] * load[(offsets[i] * A_DAY + k) % load.length];
                conditions.load(i, share * loads.get(i).kw());
            }
            double level = sun[(recipe.firstDay() * A_DAY + k) % sun.length];
            double fromNoon = (k % A_DAY - 25) / 12.0;
            for (int i = 0; i < devices.size(); i++) {
                double tilt = Math.max(0.1, 1 + 0.13 * recipe.facing() * facings[i] * fromNoon);
                double share = level * gains[i] * tilt * (1 + 0.03 * random.nextGaussian());
                conditions.available(i, Math.min(1, share) * devices.get(i).kva());
            }
            intervals.add(new Recording.Interval(first.plus(Duration.ofMinutes(30L * k)), conditions.build()));
        }
        return intervals;
    }

    /** Another fleet on the same network: an inverter at this share of the homes, and no SVC. */
    static Feeder withFleet(Feeder feeder, long seed, double share, double kvarPerKva) {
        Random random = new Random(seed);
        List<Device> devices = new ArrayList<>();
        for (Load home : feeder.network().loads()) {
            if (random.nextDouble() < share) {
                double kva = 3 + random.nextInt(8);
                devices.add(Device.pv("pv_" + home.name(), home.connection(), kva, kvarPerKva * kva));
            }
        }
        return feeder.withDevices(devices);
    }
}
