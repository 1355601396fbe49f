package org.feedertwin.format.recording;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.recording.Targets.Target;
import org.feedertwin.network.Feeder;
import org.jspecify.annotations.Nullable;

/** Looks for the signs of a wrong unit, sign or time zone in each load's and inverter's power. */
final class ProfileChecks {
    /** Panels may be oversized, but not by this much. */
    private static final double OVER_RATING = 2;

    /** A home's peak is some tens of times the diversified demand in a network file; watts are a thousand times. */
    private static final double OVER_STATED = 100;

    private static final double UNDER_RATING = 0.003;
    private static final double NOISE_SHARE = 0.02;

    /** The hours either side of midnight by the sun that count as night. */
    private static final double NIGHT_HOURS = 3;

    private static final int REGISTER_INTERVALS = 24;

    private static final class Power {
        private final DoubleSummaryStatistics kw = new DoubleSummaryStatistics();
        private double previousKw = Double.NaN;
        private long rises;
        private long falls;
        private boolean atNight;
    }

    private final Feeder feeder;
    private final ZoneId localClock;
    private final Targets targets;
    private final Power[] powers;
    private final double typicalLoadKw;
    private @Nullable Instant firstNight;

    /** @param fileClock shows where a feeder is that states no time zone */
    ProfileChecks(Feeder feeder, Targets targets, ZoneId fileClock) {
        this.localClock = feeder.site().timezone().equals(ZoneOffset.UTC)
                ? fileClock
                : feeder.site().timezone();
        this.feeder = feeder;
        this.targets = targets;
        this.powers = Stream.generate(Power::new).limit(targets.all().size()).toArray(Power[]::new);
        this.typicalLoadKw = feeder.network().loads().stream()
                .mapToDouble(load -> Math.abs(load.kw()))
                .average()
                .orElse(0);
    }

    void add(Instant start, double[] kwByTarget) {
        boolean night = isNight(start);
        for (Target target : targets.all()) {
            double kw = kwByTarget[target.number()];
            Power power = powers[target.number()];
            if (!Double.isNaN(kw)) {
                power.kw.accept(kw);
                power.rises += kw > power.previousKw ? 1 : 0;
                power.falls += kw < power.previousKw ? 1 : 0;
                power.previousKw = kw;
                if (night && target.isInverter() && kw > NOISE_SHARE * target.ratedKw()) {
                    power.atNight = true;
                    firstNight = firstNight == null ? start : firstNight;
                }
            }
        }
    }

    DoubleSummaryStatistics powerOf(Target target) {
        return powers[target.number()].kw;
    }

    void report(Findings findings) {
        warn(
                findings,
                "Power is more than twice the inverter's rating for %s. If the values are in W, give --unit w.",
                target -> target.isInverter() && powerOf(target).getMax() > OVER_RATING * target.ratedKw());
        warn(
                findings,
                "Power is over a hundred times the network file's load for %s. If the values are in W, give --unit w.",
                target -> target.kind() == NetworkFile.Target.LOAD
                        && typicalLoadKw > 0
                        && Math.max(powerOf(target).getMax(), -powerOf(target).getMin())
                                > OVER_STATED * Math.max(typicalLoadKw, Math.abs(target.ratedKw())));
        warn(
                findings,
                "Power stays under 0.3 %% of the rating or the stated load for %s. Check the unit, or the map's scale.",
                target -> powerOf(target).getCount() >= REGISTER_INTERVALS
                        && powerOf(target).getMax() > 0
                        && powerOf(target).getMax() < UNDER_RATING * target.ratedKw());
        warn(
                findings,
                "PV is negative for %s, and is taken as none. It must be positive; a map's scale of -1 turns it round.",
                target -> target.isInverter() && powerOf(target).getMin() < -NOISE_SHARE * target.ratedKw());
        warn(
                findings,
                "Values only ever rise for %s, as a meter's running total does. They must be for each interval.",
                target -> powers[target.number()].falls == 0 && powers[target.number()].rises >= REGISTER_INTERVALS);
        if (firstNight != null) {
            ZoneId zone = feeder.site().timezone();
            warn(
                    findings,
                    "There is PV at night for %s, first at " + Times.format(firstNight, localClock)
                            + ". Check the feeder's timezone (" + Times.name(zone) + ") and the file's.",
                    target -> powers[target.number()].atNight);
        }
    }

    private void warn(Findings findings, String message, Predicate<Target> affected) {
        List<String> names = targets.all().stream()
                .filter(target -> powerOf(target).getCount() > 0 && affected.test(target))
                .map(targets::shortName)
                .toList();
        if (!names.isEmpty()) {
            findings.warn(message.formatted(Names.list(names)));
        }
    }

    private boolean isNight(Instant start) {
        double hours = (double) feeder.rules().interval().toMinutes() / 60;
        Feeder.Location place = feeder.site().location();
        // Where only a clock is known, the sun's midnight is nearer its 01:00, what with summer time.
        double solarHour = place == null
                ? start.atZone(localClock).toLocalTime().toSecondOfDay() / 3600.0 - 1
                : (double) start.getEpochSecond() / 3600 + place.longitudeDeg() / 15;
        double fromMidnight = Math.IEEEremainder(solarHour, 24);
        return fromMidnight >= -NIGHT_HOURS && fromMidnight + hours <= NIGHT_HOURS;
    }
}
