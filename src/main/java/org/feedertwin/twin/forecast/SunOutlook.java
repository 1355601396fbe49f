package org.feedertwin.twin.forecast;

/** The available power to be expected of each device in one interval, as quantiles. An SVC's is zero. */
public final class SunOutlook {
    /** The chance that the sun exceeds each quantile. */
    private static final double[] CHANCE = {0.9, 0.7, 0.5, 0.3, 0.1, 0.01};

    public static final int QUANTILES = CHANCE.length;
    private static final int MEDIAN = 2;

    private final double[][] kw;

    private final double[] scatter;
    private final double flicker;

    SunOutlook(double[][] kw, double[] scatter, double flicker) {
        this.flicker = flicker;
        this.kw = kw;

        this.scatter = scatter;
    }

    /** The chance that this is the nearest quantile to the sun. */
    public static double chanceNear(int quantile) {
        double below = quantile == 0 ? 1 : (CHANCE[quantile - 1] + CHANCE[quantile]) / 2;
        return below - (quantile == QUANTILES - 1 ? 0 : (CHANCE[quantile] + CHANCE[quantile + 1]) / 2);
    }

    /** Rising with {@code quantile}. */
    public double kw(int device, int quantile) {
        return kw[device][quantile];
    }

    public double expectedKw(int device) {
        return kw[device][MEDIAN];
    }

    public double highKw(int device) {
        return kw[device][QUANTILES - 1];
    }

    /** Well above its likely sun: what is planned for where no limit holds a device back. */
    public double unlimitedKw(int device) {
        return 2 * highKw(device) - expectedKw(device);
    }

    /** From 0, if the sun will be steady within the interval, to 1. */
    public double flicker() {
        return flicker;
    }

    /** How far the device strays from the feeder's level, as a share. */
    public double scatter(int device) {
        return scatter[device];
    }
}
