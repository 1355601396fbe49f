package org.feedertwin.twin.forecast;

import java.time.Duration;
import java.util.Objects;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Network;
import org.feedertwin.twin.forecast.Consumption.Basis;
import org.feedertwin.twin.forecast.Consumption.Draw;
import org.feedertwin.twin.forecast.DemandMemory.Habit;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Sample;
import org.jspecify.annotations.Nullable;

/**
 * Each meter's own part x_j in the {@link DemandModel}. It returns part of the way to its mean, and its errors upwards and
 * downwards are learnt apart.
 */
final class Habits {
    /** The share of a load's departure from its mean that is gone after half an hour. */
    private static final double REVERSION_FROM_ABOVE = 0.5;

    private static final double REVERSION_FROM_BELOW = 0.3;

    /** The share of a load's variance that follows its last few errors. */
    private static final double RECENT_SHARE = 0.2;

    /** A typical household's errors, as shares of its mean. Smaller ones are drawn towards them, but only so far. */
    private static final double USUAL_FALL = 0.25;

    private static final double USUAL_RISE = 0.4;
    private static final double USUAL_SHARE = 0.6;
    private static final double USUAL_REACH = 1.5;

    private static final double FIRST_FALL = 0.45;
    private static final double FIRST_RISE = 0.6;
    private static final int MEMORY_READINGS = 100;

    /** How many readings the first guess at an error counts for. */
    private static final int FIRST_GUESS_READINGS = 3;

    /**
     * An error learnt from n readings is itself uncertain, so a load's is widened by this over n. That is the first term by which
     * Student's t exceeds the normal quantile, near two standard deviations, when each side has seen half of them.
     */
    private static final double STUDENT_WIDENING = 2.5;

    /** A load above its mean has an appliance on, and this share of the excess is a further error downwards. */
    private static final double SWITCHING_OFF = 0.3;

    private final Network network;
    private final Duration interval;

    Habits(Network network, Duration interval) {
        this.network = network;
        this.interval = interval;
    }

    @Nullable
    Habit learnt(Meter meter, @Nullable Habit habit, @Nullable Sample sample, double level, boolean consecutive) {
        if (sample == null) {
            return habit == null
                    ? null
                    : new Habit(
                            habit.meter(),
                            next(meter, habit),
                            habit.mean(),
                            habit.size(),
                            habit.kvar(),
                            habit.fall(),
                            habit.rise(),
                            habit.unrest(),
                            habit.seen());
        }
        double value = sample.pKw() / factor(meter, level);
        double kvar = kvar(meter, sample) - sample.pKw() * kvarPerKw(meter);
        if (habit == null) {
            return new Habit(meter.key(), value, value, Math.abs(value), kvar, FIRST_FALL, FIRST_RISE, 1, 1);
        }
        double expected = next(meter, habit);
        double weight = 1.0 / (habit.seen() + 1);
        double size = Smoothing.toward(habit.size(), Math.abs(value), weight);
        // A rise is measured by the size that it will be multiplied by, or a low first reading would make it enormous.
        double scale = value < expected ? fallScale(habit.size(), expected) : riseScale(size, expected);
        double error = scale > 0 ? Smoothing.clamp((value - expected) / scale, -5, 5) : 0;
        double errorWeight = consecutive ? 1.0 / (habit.seen() + FIRST_GUESS_READINGS) : 0;
        double usual = (habit.fall() * habit.fall() + habit.rise() * habit.rise()) / 2;
        double unrest = consecutive && usual > 0 ? Math.min(25, error * error / usual) : 1;
        // Each side sees half of the errors, hence the factor.
        return new Habit(
                meter.key(),
                value,
                Smoothing.toward(habit.mean(), value, weight),
                size,
                kvar,
                Smoothing.rms(habit.fall(), Math.sqrt(2) * Math.min(0, error), errorWeight),
                Smoothing.rms(habit.rise(), Math.sqrt(2) * Math.max(0, error), errorWeight),
                Smoothing.toward(habit.unrest(), unrest, 0.3),
                Math.min(MEMORY_READINGS, habit.seen() + 1));
    }

    double next(Meter meter, Habit habit) {
        double perHalfHour = habit.last() > habit.mean() ? REVERSION_FROM_ABOVE : REVERSION_FROM_BELOW;
        double reversion = meter.kind() == Meter.Kind.LOAD ? Smoothing.weight(perHalfHour, interval) : 0;
        return Smoothing.toward(habit.last(), habit.mean(), reversion);
    }

    /** A load can fall by what it draws, but rises by what its appliances take, whatever it draws. */
    private static double fallScale(double size, double expected) {
        return Smoothing.toward(size, Math.abs(expected), 0.9);
    }

    private static double riseScale(double size, double expected) {
        return Smoothing.toward(size, Math.abs(expected), 0.1);
    }

    Draw metered(Meter meter, Habit habit, double value, double factor) {
        double kw = value * factor;
        double fall = deviation(habit, habit.fall(), fallScale(habit.size(), value), USUAL_FALL);
        double switchingOff = SWITCHING_OFF * Math.max(0, habit.last() - habit.mean());
        boolean hasReversed = value < 0 || habit.mean() < 0.99 * habit.size();
        return new Draw(
                Basis.METERED,
                kw,
                kw * kvarPerKw(meter) + habit.kvar(),
                factor * Math.sqrt(fall * fall + switchingOff * switchingOff),
                factor * deviation(habit, habit.rise(), riseScale(habit.size(), value), USUAL_RISE),
                hasReversed ? Double.POSITIVE_INFINITY : kw);
    }

    /** A load's first readings may all have been low, so for a while it is given the errors of one like its neighbours. */
    static Draw doubted(Draw draw, Habit habit, double likelyKw) {
        double leastKw = Math.abs(likelyKw) * Math.min(1, (double) FIRST_GUESS_READINGS / habit.seen());
        return new Draw(
                draw.basis(),
                draw.kw(),
                draw.kvar(),
                Math.max(draw.fallKw(), FIRST_FALL * leastKw),
                Math.max(draw.riseKw(), FIRST_RISE * leastKw),
                draw.roomKw());
    }

    /** A few days of one load say little about its rare errors, so what was learnt is blended with what is usual. */
    private static double deviation(Habit habit, double learnt, double scale, double usual) {
        double own = learnt * scale * Math.sqrt(Smoothing.toward(1, habit.unrest(), RECENT_SHARE));
        double steady = habit.size() * Smoothing.clamp(usual, learnt, learnt * USUAL_REACH);
        return Smoothing.rms(own, steady, USUAL_SHARE) * (1 + STUDENT_WIDENING / (habit.seen() + FIRST_GUESS_READINGS));
    }

    static double factor(Meter meter, double level) {
        return meter.kind() == Meter.Kind.LOAD ? level : 1;
    }

    double kvar(Meter meter, Sample sample) {
        return Objects.requireNonNullElse(sample.qKvar(), sample.pKw() * kvarPerKw(meter));
    }

    double kvarPerKw(Meter meter) {
        if (meter.kind() == Meter.Kind.LOAD) {
            return network.loads().get(meter.index()).kvarPerKw();
        }
        Generator unit = network.generators().get(meter.index());
        return unit.kw() == 0 ? 0 : unit.kvar() / unit.kw();
    }
}
