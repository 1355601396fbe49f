package org.feedertwin.service.store;

import java.time.Instant;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/** One meter's means over the part of an interval that its readings cover. What it never reported is NaN. */
final class IntervalMean {
    private final Quantity pKw = new Quantity();
    private final Quantity qKvar = new Quantity();
    private final Quantity vVolts = new Quantity();
    private final Quantity availableKw = new Quantity();
    private final long endSecond;
    private long reachedSecond;

    IntervalMean(Instant start, Instant end) {
        reachedSecond = start.getEpochSecond();
        endSecond = end.getEpochSecond();
    }

    /** Takes readings in order of their start. Where two overlap, the first stands. */
    void add(Reading.Power reading, Instant from, Instant to) {
        long last = Math.min(endSecond, to.getEpochSecond());
        long seconds = last - Math.max(reachedSecond, from.getEpochSecond());
        if (seconds > 0) {
            reachedSecond = last;
            pKw.add(reading.pKw(), seconds);
            qKvar.add(reading.qKvar(), seconds);
            vVolts.add(reading.vVolts(), seconds);
            availableKw.add(reading.availableKw(), seconds);
        }
    }

    double pKw() {
        return pKw.mean();
    }

    double qKvar() {
        return qKvar.mean();
    }

    double vVolts() {
        return vVolts.mean();
    }

    double availableKw() {
        return availableKw.mean();
    }

    private static final class Quantity {
        private double integral;
        private double seconds;

        void add(@Nullable Double value, long lastingSeconds) {
            if (value != null) {
                integral += value * (double) lastingSeconds;
                seconds += (double) lastingSeconds;
            }
        }

        double mean() {
            return integral / seconds;
        }
    }
}
