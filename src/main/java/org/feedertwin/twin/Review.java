package org.feedertwin.twin;

import java.time.Instant;
import java.util.List;

/**
 * The twin's estimate of an interval that has ended.
 *
 * @param reporting how many meters and devices reported in time, of {@code expected}
 * @param sourceScale the grid's voltage as a factor on the file's
 * @param loads in the network's order
 * @param devices in the feeder's order
 */
public record Review(
        Instant start,
        int reporting,
        int expected,
        double sourceScale,
        double lossKw,
        List<LoadReview> loads,
        List<DeviceReview> devices) {

    public enum Compliance {
        FOLLOWING,
        DISOBEDIENT,
        /** It did not report, or had no command. */
        UNKNOWN
    }

    /** What a load drew; {@code estimated} if it did not report. */
    public record LoadReview(String load, double pKw, double qKvar, boolean estimated) {}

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
    }
}
