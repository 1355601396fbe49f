package org.feedertwin.study.grid;

/** A closed interval. Either end may be infinite. */
public record Range(double min, double max) {
    public static final Range ANY = new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    public static Range only(double value) {
        return new Range(value, value);
    }

    public boolean isFixed() {
        return min == max;
    }

    /** The value inside that is nearest. */
    public double clamp(double value) {
        return Math.max(min, Math.min(max, value));
    }

    /** How far outside a value lies; zero inside. */
    public double excess(double value) {
        return Math.max(0, Math.max(min - value, value - max));
    }

    public Range plus(Range other) {
        return new Range(min + other.min, max + other.max);
    }
}
