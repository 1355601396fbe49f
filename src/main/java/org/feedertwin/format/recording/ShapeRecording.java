package org.feedertwin.format.recording;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;

/**
 * Plays profiles that have no dates from the start of a nominal year, for as long as the longest lasts. Shorter ones
 * repeat. Each interval has the mean of the points that it covers.
 */
final class ShapeRecording implements Recording {
    static final String OWN_SHAPES = "load-shapes";

    /** Any year without a leap day would do. */
    private static final int NOMINAL_YEAR = 2023;

    private static final Duration LONGEST = Duration.ofDays(36_525);

    private final Feeder feeder;
    private final List<NetworkFile.Profile> profiles;
    private final long intervalMillis;
    private final Instant first;
    private final long count;
    private final int steps;
    private final boolean own;

    /** @param own whether they are the network file's, and so no readings */
    private ShapeRecording(Feeder feeder, List<NetworkFile.Profile> profiles, boolean own) {
        this.own = own;
        this.feeder = feeder;
        this.profiles = profiles;
        intervalMillis = feeder.rules().interval().toMillis();
        first = Recording.intervalAt(
                newYear(NOMINAL_YEAR, feeder.site().timezone()),
                feeder.rules().interval(),
                feeder.site().timezone());
        double millis = profiles.stream()
                .mapToDouble(profile -> stepMillis(profile) * profile.active().length)
                .max()
                .orElse(0);
        count = Math.max(1, Math.round(Math.min(millis, (double) LONGEST.toMillis()) / (double) intervalMillis));
        Duration interval = feeder.rules().interval();
        steps = Recording.stepsIn(
                interval,
                profiles.stream()
                        .map(NetworkFile.Profile::step)
                        .min(Duration::compareTo)
                        .orElse(interval));
    }

    static LoadedRecording of(String layout, Feeder feeder, List<NetworkFile.Profile> profiles, Findings findings) {
        var recording = new ShapeRecording(feeder, profiles, layout.equals(OWN_SHAPES));
        List<Duration> steps = profiles.stream()
                .map(NetworkFile.Profile::step)
                .distinct()
                .sorted()
                .toList();
        Set<Integer> shaped = profiles.stream()
                .filter(profile -> profile.target() == NetworkFile.Target.DEVICE)
                .map(NetworkFile.Profile::index)
                .collect(Collectors.toSet());
        List<String> sunless = IntStream.range(0, feeder.devices().size())
                .filter(index -> feeder.devices().get(index).isPv() && !shaped.contains(index))
                .mapToObj(index -> feeder.devices().get(index).id())
                .toList();
        if (!sunless.isEmpty()) {
            findings.warn("No shape for " + Findings.count(sunless.size(), "inverter") + " (" + Names.list(sunless)
                    + "); no sun is assumed beyond what the network file states.");
        }
        findings.note("There are no dates, so it is played from 1 January " + NOMINAL_YEAR + ".");
        Instant last = recording.start(recording.count - 1);
        var summary = new RecordingSummary(layout, recording.first, last, recording.count, steps, 0, 0, 0, List.of());
        return new LoadedRecording(recording, summary, false, findings.notes(), findings.warnings());
    }

    /** The same date and time of day in the nominal year, with the recording repeated as often as it takes. */
    static Instant onNominalYear(Instant time, ZoneId zone, Duration length) {
        LocalDateTime local = LocalDateTime.ofInstant(time, zone).withYear(NOMINAL_YEAR);
        long seconds = Duration.between(LocalDate.of(NOMINAL_YEAR, 1, 1).atStartOfDay(), local)
                .toSeconds();
        return newYear(NOMINAL_YEAR, zone).plusSeconds(seconds % length.toSeconds());
    }

    private static Instant newYear(int year, ZoneId zone) {
        return LocalDate.of(year, 1, 1).atStartOfDay(zone).toInstant();
    }

    @Override
    public Stream<Interval> intervals() {
        return LongStream.range(0, count)
                .mapToObj(number -> new Interval(
                        start(number),
                        conditions(number, 1),
                        LongStream.range(number * steps, (number + 1) * steps)
                                .mapToObj(step -> conditions(step, steps))
                                .toList()));
    }

    private Instant start(long number) {
        return first.plusMillis(number * intervalMillis);
    }

    /** Of one of the periods that are this many to an interval. */
    private Conditions conditions(long number, int perInterval) {
        Conditions.Builder conditions = Conditions.builder(feeder);
        for (NetworkFile.Profile profile : profiles) {
            double points = (double) intervalMillis / perInterval / stepMillis(profile);
            double kw = profile.kw() * mean(profile.active(), (double) number * points, points);
            double kvar = profile.kvar() * mean(profile.reactive(), (double) number * points, points);
            switch (profile.target()) {
                case LOAD -> conditions.load(profile.index(), kw, kvar);
                case GENERATOR -> conditions.generator(profile.index(), kw, kvar);
                case DEVICE -> conditions.available(profile.index(), kw, kvar);
            }
        }
        return (own ? conditions.fromShapes() : conditions).build();
    }

    private static double stepMillis(NetworkFile.Profile profile) {
        return Math.max(
                1, 1e3 * (double) profile.step().toSeconds() + profile.step().toNanosPart() / 1e6);
    }

    /** The mean of a repeating shape over a stretch that is measured in its points. */
    private static double mean(double[] shape, double from, double length) {
        double sum = 0;
        for (long point = (long) from; point < from + length && shape.length > 0; point++) {
            double share = Math.min((double) point + 1, from + length) - Math.max((double) point, from);
            sum += share / length * shape[(int) (point % shape.length)];
        }
        return sum;
    }
}
