package org.feedertwin.simulation.synthetic;

import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.sin;
import static java.lang.StrictMath.toRadians;

import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.network.Feeder;

/**
 * A made-up week of half hours from Monday, as a wide recording. The sun is a clear-sky model on tilted panels, dimmed
 * by clouds that the whole feeder shares. StrictMath and Random give the same digits on every machine.
 */
final class SyntheticWeek {
    private static final int PER_DAY = 48;
    private static final int INTERVALS = 7 * PER_DAY;

    /** The mean share of the clear sky that gets through, and how much it swings. */
    private record Weather(double clearness, double swing) {}

    private static final List<Weather> WEEK = List.of(
            new Weather(0.97, 0.05), // fair
            new Weather(0.72, 0.26), // broken cloud
            new Weather(0.28, 0.10), // overcast
            new Weather(0.62, 0.30), // showers
            new Weather(1.00, 0.01), // clear
            new Weather(0.88, 0.16), // scattered cloud
            new Weather(0.99, 0.02)); // clear

    private final Random random;
    private final ZonedDateTime monday;
    private final Feeder.Location location;
    private final double[] clearness = new double[INTERVALS];
    private final Map<String, double[]> columns = new LinkedHashMap<>();

    /** For each inverter, what it gives in a minute when a share of the clear sky gets through. */
    private final Map<String, DoubleBinaryOperator> roofs = new HashMap<>();

    SyntheticWeek(Random random, ZonedDateTime monday, Feeder.Location location) {
        this.random = random;
        this.monday = monday;
        this.location = location;
        double cloud = 0;
        for (int i = 0; i < INTERVALS; i++) {
            Weather weather = WEEK.get(i / PER_DAY);
            cloud = 0.6 * cloud + 0.8 * random.nextGaussian();
            clearness[i] = Math.max(0.08, Math.min(1.04, weather.clearness + weather.swing * cloud));
        }
    }

    /** Panels that face the equator, turned by {@code westDeg} towards the afternoon sun. */
    void solar(String id, double kva, double westDeg) {
        double peakKw = kva * between(0.95, 1.15);
        roofs.put(id, (minute, share) -> Math.min(kva, peakKw * clearSky((long) minute, toRadians(westDeg)) * share));
        add(id, i -> {
            double localCloud = 1 + 0.2 * WEEK.get(i / PER_DAY).swing * random.nextGaussian();
            return Math.min(
                    kva,
                    peakKw * clearSky(30L * i + 15, toRadians(westDeg)) * Math.min(1.04, clearness[i] * localCloud));
        });
    }

    /** Suns on a panel tilted by 22 degrees, in a minute of the week. */
    private double clearSky(long minute, double west) {
        ZonedDateTime utc = monday.plusMinutes(minute).withZoneSameInstant(ZoneOffset.UTC);
        double latitude = toRadians(location.latitudeDeg());
        double declination = toRadians(23.45) * sin(2 * Math.PI * (284 + utc.getDayOfYear()) / 365);
        double hourAngle = toRadians(15 * (utc.getHour() + utc.getMinute() / 60.0 - 12) + location.longitudeDeg());
        double up = sin(latitude) * sin(declination) + cos(latitude) * cos(declination) * cos(hourAngle);
        if (up < 0.02) {
            return 0;
        }
        double southward = sin(latitude) * cos(declination) * cos(hourAngle) - cos(latitude) * sin(declination);
        double westward = cos(declination) * sin(hourAngle);
        double facing = Math.signum(latitude) * southward * cos(west) + westward * sin(west);
        double incidence = up * cos(toRadians(22)) + facing * sin(toRadians(22));
        return 1.353 * StrictMath.pow(0.7, StrictMath.pow(up, -0.678)) * (0.9 * Math.max(0, incidence) + 0.1);
    }

    /** Standby, breakfast and evening peaks, appliances at random, and for some a car that charges at night. */
    void home(String id) {
        double size = between(0.6, 1.5);
        double waking = between(6.3, 8);
        double dinner = between(17.8, 20);
        double daytime = random.nextDouble() < 0.35 ? 0.45 : 0.08;
        double carPluggedIn = random.nextDouble() < 0.12 ? between(19, 22) : 24;
        add(id, i -> {
            double hour = hour(i);
            double activity = 0.6 * bump(hour, waking + (isWeekend(i) ? 1.5 : 0), 1)
                    + (isWeekend(i) ? 0.5 : daytime) * bump(hour, 13, 3)
                    + 1.2 * bump(hour, dinner, 1.9);
            double appliance = random.nextDouble() < 0.16 * activity ? between(0.6, 2.4) : 0;
            double car = hour >= carPluggedIn && hour < carPluggedIn + 2 && i / PER_DAY % 2 == 0 ? 3.6 : 0;
            return size * (0.2 + activity) * exp(0.25 * random.nextGaussian()) + appliance + car;
        });
    }

    /** Plugged in between five and seven each evening, and full within one to three hours. */
    void car(String id, double kw) {
        double[] arrivals = random.doubles(7, 17, 19).toArray();
        double[] hours = random.doubles(7, 1, 3).toArray();
        add(id, i -> hour(i) >= arrivals[i / PER_DAY] && hour(i) < arrivals[i / PER_DAY] + hours[i / PER_DAY] ? kw : 0);
    }

    void school(String id, double peakKw) {
        smooth(id, peakKw, (hour, weekday) -> 0.15 + 0.85 * weekday * bump(hour, 12, 2.6));
    }

    /** Many customers behind one bus: a mix of homes and businesses. */
    void district(String id, double peakKw) {
        double business = between(0, 0.5);
        smooth(
                id,
                peakKw,
                (hour, weekday) -> 0.28
                        + (1 - business) * (0.22 * bump(hour, 7.5, 1.3) + 0.62 * bump(hour, 19.5, 2.2))
                        + business * (0.2 + 0.4 * weekday) * bump(hour, 13.5, 3.8));
    }

    private void smooth(String id, double peakKw, DoubleBinaryOperator shape) {
        add(id, i -> peakKw * shape.applyAsDouble(hour(i), isWeekend(i) ? 0 : 1) * (1 + 0.04 * random.nextGaussian()));
    }

    private void add(String id, IntToDoubleFunction kw) {
        columns.put(id, IntStream.range(0, INTERVALS).mapToDouble(kw).toArray());
    }

    private double between(double low, double high) {
        return low + (high - low) * random.nextDouble();
    }

    private static double hour(int interval) {
        return (interval % PER_DAY + 0.5) / 2;
    }

    private static boolean isWeekend(int interval) {
        return interval / PER_DAY >= 5;
    }

    private static double bump(double hour, double centre, double width) {
        double apart = StrictMath.IEEEremainder(hour - centre, 24) / width;
        return exp(-apart * apart / 2);
    }

    /**
     * The first days at one minute. Clouds come and go for minutes at a time, and their edges add light. Each home's
     * appliances switch within its half hours, and the source wanders about a stated voltage.
     */
    String minutesCsv(int days, double sourcePu) {
        var text = new StringBuilder("time,source.v_pu," + String.join(",", columns.keySet()) + "\n");
        Set<String> switchedOn = new HashSet<>();
        boolean shaded = false;
        double share = 1;
        double wanderPu = 0;
        for (int minute = 0; minute < 1440 * days; minute++) {
            double cover = minute < 1440 ? 0.15 : 0.4;
            shaded ^= random.nextDouble() < (shaded ? 1 - cover : cover) / 5;
            share += 0.7 * ((shaded ? between(0.2, 0.45) : between(1, 1.08)) - share);
            wanderPu += 0.0003 * random.nextGaussian() - wanderPu / 150;
            text.append(DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(monday.plusMinutes(minute)))
                    .append(String.format(Locale.ROOT, ",%.4f", sourcePu + wanderPu));
            for (Map.Entry<String, double[]> column : columns.entrySet()) {
                String id = column.getKey();
                double meanKw = column.getValue()[minute / 30];
                if (random.nextDouble() < (switchedOn.contains(id) ? 0.2 : 0.02) && !switchedOn.add(id)) {
                    switchedOn.remove(id);
                }
                double kw = roofs.containsKey(id)
                        ? roofs.get(id).applyAsDouble(minute, share)
                        : meanKw + Math.min(meanKw, 0.7) * (switchedOn.contains(id) ? 3 : -0.3);
                text.append(',')
                        .append(BigDecimal.valueOf(Math.round(10 * kw), 1)
                                .stripTrailingZeros()
                                .toPlainString());
            }
            text.append('\n');
        }
        return text.toString();
    }

    String csv(int decimals) {
        var text = new StringBuilder("time," + String.join(",", columns.keySet()) + "\n");
        for (int i = 0; i < INTERVALS; i++) {
            text.append(DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(monday.plusMinutes(30L * i)));
            for (double[] kw : columns.values()) {
                text.append(',').append(kw[i] == 0 ? "0" : String.format(Locale.ROOT, "%." + decimals + "f", kw[i]));
            }
            text.append('\n');
        }
        return text.toString();
    }
}
