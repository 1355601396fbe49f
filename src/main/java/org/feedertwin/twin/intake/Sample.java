package org.feedertwin.twin.intake;

import java.util.List;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/** One meter's means over as much of an interval as it reported. */
public record Sample(
        double pKw,
        @Nullable Double qKvar,
        @Nullable Double vVolts,
        @Nullable Double availableKw,
        @Nullable Double socPct) {
    public Sample(double pKw, @Nullable Double qKvar, @Nullable Double vVolts, @Nullable Double availableKw) {
        this(pKw, qKvar, vVolts, availableKw, null);
    }

    /** With its powers times this. */
    public Sample times(int sign) {
        return sign == 1
                ? this
                : new Sample(sign * pKw, qKvar == null ? null : sign * qKvar, vVolts, availableKw, socPct);
    }

    public static Sample of(Reading.Power reading) {
        List<Double> phases = reading.vPhaseVolts();
        Double volts = reading.vVolts();
        if (volts == null && !phases.isEmpty()) {
            volts = phases.stream().mapToDouble(Double::doubleValue).sum() / phases.size();
        }
        return new Sample(reading.pKw(), reading.qKvar(), volts, reading.availableKw(), reading.socPct());
    }
}
