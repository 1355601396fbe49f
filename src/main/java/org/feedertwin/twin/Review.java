package org.feedertwin.twin;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The twin's estimate of an interval that has ended.
 *
 * @param reporting how many meters and devices reported in time, of {@code expected}
 * @param sourceScale the grid's voltage as a factor on the file's
 * @param loads in the network's order
 * @param devices in the feeder's order
 * @param voltages those that were measured
 */
public record Review(
        Instant start,
        int reporting,
        int expected,
        double sourceScale,
        double lossKw,
        List<LoadReview> loads,
        List<DeviceReview> devices,
        List<MeterVoltage> voltages,
        Score score) {

    public enum Compliance {
        FOLLOWING,
        DISOBEDIENT,
        /** It did not report, or had no command. */
        UNKNOWN
    }

    /**
     * What a load drew.
     *
     * @param estimated whether it did not report
     * @param vDeviationPu the standard deviation of the error of {@code vPu}, its estimated voltage
     */
    public record LoadReview(
            String load, double pKw, double qKvar, boolean estimated, double vPu, double vDeviationPu) {
        public LoadReview(String load, double pKw, double qKvar, boolean estimated) {
            this(load, pKw, qKvar, estimated, 0, 0);
        }
    }

    /** @param predictedPu by the model and all the other measurements */
    public record MeterVoltage(String meter, double measuredPu, double predictedPu) {}

    /**
     * How the interval went.
     *
     * @param violated whether the estimated state, or a meter, was past a limit
     * @param measuredViolation whether a meter's own voltage was
     * @param withheld what the commands that shadow mode kept back would have done; null where it kept none
     */
    public record Score(
            boolean violated,
            boolean measuredViolation,
            @Nullable Withheld withheld) {
        public static final Score NONE = new Score(false, false, null);
    }

    /** By a power flow with the interval's estimated loads and sun. */
    public record Withheld(boolean violated, double curtailedKw, double lossKw) {}

    /** What a device did; {@code estimated} if its available power was neither reported nor seen in its output. */
    public record DeviceReview(
            String device,
            double availableKw,
            double producedKw,
            double qKvar,
            boolean estimated,
            Compliance compliance) {}

    public Review {
        loads = List.copyOf(loads);
        devices = List.copyOf(devices);
        voltages = List.copyOf(voltages);
    }

    public Review(
            Instant start,
            int reporting,
            int expected,
            double sourceScale,
            double lossKw,
            List<LoadReview> loads,
            List<DeviceReview> devices) {
        this(start, reporting, expected, sourceScale, lossKw, loads, devices, List.of(), Score.NONE);
    }
}
