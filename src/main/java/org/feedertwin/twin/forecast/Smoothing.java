package org.feedertwin.twin.forecast;

import java.time.Duration;

/** Running statistics, kept short enough to store. */
public final class Smoothing {
    private Smoothing() {}

    public static double toward(double mean, double value, double weight) {
        return mean + weight * (value - mean);
    }

    /** The next value of a running root mean square. */
    public static double rms(double rms, double error, double weight) {
        return Math.sqrt(toward(rms * rms, error * error, weight));
    }

    /** The weight that gives the same memory, in time, as {@code perHalfHour} does at half-hour intervals. */
    public static double weight(double perHalfHour, Duration interval) {
        return 1 - StrictMath.pow(1 - perHalfHour, interval.toSeconds() / 1800.0);
    }

    public static double clamp(double value, double least, double most) {
        return Math.max(least, Math.min(most, value));
    }

    /** To six decimals, and never a negative zero, which JSON may not keep. */
    public static double stored(double value) {
        return Math.rint(value * 1e6) / 1e6 + 0.0;
    }
}
