package org.feedertwin.service.edge;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.feedertwin.service.sunspec.DeviceSample;
import org.feedertwin.twin.intake.Timetable;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/**
 * Turns one unit's samples into a reading for each interval. A sample holds until the next. Across a longer gap the energy
 * counter gives the power, if there is one; an interval of which half is unknown gives no reading.
 */
final class MeanReadings {
    private static final int POLLS_HELD = 3;

    private final String name;
    private final Timetable timetable;
    private final Duration held;
    private final Mean kw = new Mean();
    private final Mean kvar = new Mean();
    private final Mean volts = new Mean();
    private final Consumer<Reading.Power> finished;
    private @Nullable DeviceSample last;
    private Instant lastAt = Instant.MIN;
    private Instant reached = Instant.MIN;

    private static final class Mean {
        double integral;
        double seconds;

        void add(double value, double lasting) {
            if (Double.isFinite(value)) {
                integral += value * lasting;
                seconds += lasting;
            }
        }

        @Nullable
        Double take(double leastSeconds) {
            Double mean = seconds >= leastSeconds ? Math.rint(1e4 * integral / seconds) / 1e4 : null;
            integral = 0;
            seconds = 0;
            return mean;
        }
    }

    MeanReadings(String name, Timetable timetable, Duration poll, Consumer<Reading.Power> finished) {
        this.name = name;
        this.timetable = timetable;
        this.finished = finished;
        held = poll.multipliedBy(POLLS_HELD);
    }

    /** @param mostKw a counter that implies more than this has been reset, and has not wrapped */
    void add(Instant time, DeviceSample sample, double mostKw) {
        DeviceSample before = last;
        if (before != null && time.isAfter(lastAt.plus(held))) {
            double kwh = sample.counterKwh() - before.counterKwh();
            double meanKw = (kwh < 0 ? kwh + sample.counterSpanKwh() : kwh)
                    * 3_600_000
                    / (double) Duration.between(lastAt, time).toMillis();
            runTo(time, meanKw <= mostKw ? meanKw : Double.NaN, Double.NaN, Double.NaN);
        } else {
            pass(time);
        }
        last = sample;
        lastAt = time;
        reached = before == null || time.isBefore(reached) ? time : reached;
    }

    /** Time passes without a sample. Beyond the hold it waits for the counter, but not past an interval's end. */
    void pass(Instant time) {
        DeviceSample sample = last;
        if (sample != null) {
            runTo(Collections.min(List.of(time, lastAt.plus(held))), sample.kw(), sample.kvar(), sample.volts());
            runTo(timetable.floor(time), Double.NaN, Double.NaN, Double.NaN);
        }
    }

    private void runTo(Instant time, double nowKw, double nowKvar, double nowVolts) {
        while (reached.isBefore(time)) {
            Instant start = timetable.floor(reached);
            Instant until = Collections.min(List.of(time, timetable.end(start)));
            double seconds = (double) Duration.between(reached, until).toMillis() / 1000;
            kw.add(nowKw, seconds);
            kvar.add(nowKvar, seconds);
            volts.add(nowVolts, seconds);
            reached = until;
            if (until.equals(timetable.end(start))) {
                finish(start);
            }
        }
    }

    private void finish(Instant start) {
        double half = (double) timetable.interval().toSeconds() / 2;
        Double meanKw = kw.take(half);
        Double meanKvar = kvar.take(half);
        Double meanVolts = volts.take(half);
        if (meanKw != null) {
            finished.accept(new Reading.Power(name, start, half / 30, meanKw, meanKvar, meanVolts, List.of(), null));
        }
    }
}
