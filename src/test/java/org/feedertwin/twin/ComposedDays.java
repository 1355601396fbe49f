package org.feedertwin.twin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Recording;
import org.feedertwin.testing.Prerequisites;

/**
 * Days at one minute for any feeder, composed from DTU's measured irradiance. Each roof gives its rating at 900 W/m² of global
 * horizontal irradiance, and sees the one sensor up to ten minutes late. The loads are synthetic: a smooth day from 35 % of
 * their stated power at night to 80 % in the evening, each with its own slow noise of 5 %.
 */
final class ComposedDays {
    private static final int DAY = 1440;

    private ComposedDays() {}

    /**
     * @param firstDay counted from 1 May 2017
     * @param loading a further factor on the loads
     */
    static List<Recording.Interval> of(Feeder feeder, int firstDay, int days, double loading) {
        List<String[]> rows;
        try {
            rows = Files.readAllLines(Prerequisites.shared("sun/dtu-2017.csv")).stream()
                    .skip(1)
                    .map(line -> line.split(","))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Random random = new Random(firstDay);
        int[] lags = random.ints(feeder.devices().size(), 0, 11).toArray();
        List<Load> loads = feeder.network().loads();
        double[] noise = new double[loads.size()];
        List<Recording.Interval> intervals = new ArrayList<>();
        for (int start = firstDay * DAY; start < (firstDay + days) * DAY; start += 30) {
            List<Conditions> steps = new ArrayList<>();
            for (int minute = start; minute < start + 30; minute++) {
                double hour = (minute + 60) % DAY / 60.0;
                double share = 0.35 + 0.2 * bump(hour, 8, 1.5) + 0.12 * bump(hour, 13, 3) + 0.43 * bump(hour, 19, 2);
                Conditions.Builder step = Conditions.builder(feeder);
                for (int j = 0; j < noise.length; j++) {
                    noise[j] += 0.05 * Math.sqrt(2.0 / 30) * random.nextGaussian() - noise[j] / 30;
                    step.load(j, loading * share * (1 + noise[j]) * loads.get(j).kw());
                }
                for (int d = 0; d < lags.length; d++) {
                    step.available(
                            d,
                            feeder.devices().get(d).solarKw()
                                    * Double.parseDouble(rows.get(Math.max(0, minute - lags[d]))[1])
                                    / 900);
                }
                steps.add(step.build());
            }
            intervals.add(new Recording.Interval(
                    OffsetDateTime.parse(rows.get(start)[0]).toInstant(), steps.get(15), steps));
        }
        return intervals;
    }

    private static double bump(double hour, double centre, double width) {
        double apart = Math.IEEEremainder(hour - centre, 24) / width;
        return Math.exp(-apart * apart / 2);
    }
}
