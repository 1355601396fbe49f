package org.feedertwin.twin.forecast;

/** The available power to be expected of each device in one interval, as quantiles. An SVC's is zero. */
public final class SunOutlook {
    /** The chance that the sun exceeds each quantile. */
    private static final double[] CHANCE = {0.9, 0.7, 0.5, 0.3, 0.1, 0.01};

    public static final int QUANTILES = CHANCE.length;
    private static final int MEDIAN = 2;

    private final double[][] kw;
    private final double[] clearKw;
    private final double[] scatter;
    private final double lowLevel;

    SunOutlook(double[][] kw, double[] clearKw, double[] scatter, double lowLevel) {
        this.lowLevel = lowLevel;
        this.kw = kw;
        this.clearKw = clearKw;
        this.scatter = scatter;
    }

    public static double chanceAbove(int quantile) {
        return CHANCE[quantile];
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

    /** What the device has available when the feeder's sun is at a level, whether that is likely or not. */
    public double kwAtLevel(int device, double level) {
        return clearKw[device] * level;
    }

    /** The level that the sun exceeds nine times in ten. */
    public double lowLevel() {
        return lowLevel;
    }

    /** How far the device strays from the feeder's level, as a share. */
    public double scatter(int device) {
        return scatter[device];
    }
}
