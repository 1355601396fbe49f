package org.feedertwin.study.siting;

/**
 * What a device costs a year: {@code yearlyShare * (cubic * q³ + square * q² + linear * q)}, for a size q in Mvar or MW.
 */
public record Investment(double cubic, double square, double linear, double yearlyShare) {
    public static final Investment NONE = new Investment(0, 0, 0, 0);

    public double yearly(double size) {
        return yearlyShare * ((cubic * size + square) * size + linear) * size;
    }

    /** The derivative of {@link #yearly}. */
    double marginal(double size) {
        return yearlyShare * ((3 * cubic * size + 2 * square) * size + linear);
    }

    /** Whether a larger device never costs less, up to the given size. */
    public boolean risesUpTo(double size) {
        double flattest = cubic > 0 ? Math.max(0, Math.min(size, -square / (3 * cubic))) : 0;
        return marginal(0) >= 0 && marginal(flattest) >= 0 && marginal(size) >= 0;
    }
}
