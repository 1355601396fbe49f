package org.feedertwin.twin;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.testing.Prerequisites;

/**
 * Weeks at one minute for the European feeder, none of which is the one that results are reported on. The sun is DTU's,
 * on roofs of drawn tilt and direction. The synthetic loads and source of the reference week are dealt out afresh.
 */
final class MeasuredWeeks {

    private static final int DAY = 1440;

    final Feeder feeder;
    private final List<String[]> sun;
    private final List<Conditions> reference;

    private record Roof(double tilt, double west, double gain) {}

    MeasuredWeeks() throws IOException {
        feeder = FeederLoader.load(Prerequisites.shared("scenarios/european-lv-minutes/feeder.yaml"))
                .feeder();
        sun = Files.readAllLines(Prerequisites.shared("sun/dtu-2017.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
        reference = Recordings.read(Prerequisites.shared("scenarios/european-lv-minutes/week.csv"), feeder)
                .intervals()
                .flatMap(interval -> interval.steps().stream())
                .toList();
    }

    /** @param number from 0 to 6 */
    List<Recording.Interval> week(int number) {
        Random random = new Random(number);
        List<Roof> roofs = Stream.generate(() -> new Roof(
                        Math.toRadians(20 + 25 * random.nextDouble()),
                        Math.toRadians(35 * random.nextGaussian()),
                        0.82 + 0.17 * random.nextDouble()))
                .limit(feeder.devices().size())
                .toList();
        int loads = feeder.network().loads().size();
        int sourceShift = random.nextInt(reference.size());
        List<Recording.Interval> intervals = new ArrayList<>();
        for (int day = 0; day < 7; day++) {
            int[] homes = random.ints(loads, 0, loads).toArray();
            int[] shifts = IntStream.range(0, loads)
                    .map(k -> DAY * random.nextInt(7) + random.nextInt(121) - 60)
                    .toArray();
            List<Conditions> steps = new ArrayList<>();
            for (int minute = 0; minute < DAY; minute++) {
                String[] row = sun.get((7 * number + day) * DAY + minute);
                Instant time = OffsetDateTime.parse(row[0]).toInstant();
                // The source runs forwards and then backwards, so that it has no jump.
                int turn = (sourceShift + day * DAY + minute) % (2 * reference.size());
                Conditions.Builder step = Conditions.builder(feeder)
                        .sourceScale(reference
                                .get(Math.min(turn, 2 * reference.size() - 1 - turn))
                                .sourceScale());
                for (int k = 0; k < loads; k++) {
                    step.load(
                            k,
                            reference
                                    .get(Math.floorMod(shifts[k] + minute, reference.size()))
                                    .loadKw(homes[k]));
                }
                for (int d = 0; d < roofs.size(); d++) {
                    step.available(d, feeder.devices().get(d).solarKw() * suns(roofs.get(d), time, row));
                }
                steps.add(step.build());
                if (steps.size() == 30) {
                    intervals.add(new Recording.Interval(time.minusSeconds(29 * 60), steps.get(15), steps));
                    steps.clear();
                }
            }
        }
        return intervals;
    }

    private double suns(Roof roof, Instant time, String[] row) {
        OffsetDateTime utc = time.atOffset(ZoneOffset.UTC);
        double latitude = Math.toRadians(feeder.site().location().latitudeDeg());
        double declination = Math.toRadians(23.45) * Math.sin(2 * Math.PI * (284 + utc.getDayOfYear()) / 365);
        double hour = Math.toRadians(utc.toLocalTime().toSecondOfDay() / 240.0
                - 180
                + feeder.site().location().longitudeDeg());
        double up = Math.sin(latitude) * Math.sin(declination)
                + Math.cos(latitude) * Math.cos(declination) * Math.cos(hour);
        double south = Math.sin(latitude) * Math.cos(declination) * Math.cos(hour)
                - Math.cos(latitude) * Math.sin(declination);
        double facing = south * Math.cos(roof.west) + Math.cos(declination) * Math.sin(hour) * Math.sin(roof.west);
        double direct = up > 0 ? Math.max(0, up * Math.cos(roof.tilt) + facing * Math.sin(roof.tilt)) : 0;
        IntToDoubleFunction measured = column -> row[column].isEmpty() ? 0 : Double.parseDouble(row[column]) / 1000;
        return roof.gain
                * (direct * measured.applyAsDouble(2)
                        + (1 + Math.cos(roof.tilt)) / 2 * measured.applyAsDouble(3)
                        + 0.1 * (1 - Math.cos(roof.tilt)) * measured.applyAsDouble(1));
    }
}
