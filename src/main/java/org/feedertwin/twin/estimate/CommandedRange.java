package org.feedertwin.twin.estimate;

import java.util.Objects;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.twin.forecast.Smoothing;
import org.jspecify.annotations.Nullable;

/**
 * What a device that obeys can show as its mean over an interval. Under fixed settings each range is one value. Under
 * curves or an export limit it depends on a voltage or a load that moved within the interval.
 *
 * @param leastLimitKw the lowest that its limit may have been; infinite, as {@code mostLimitKw} is, if it had none
 */
record CommandedRange(double leastLimitKw, double mostLimitKw, double leastKvar, double mostKvar) {

    /** How far the voltages that a curve acted on may be from the reported mean. */
    private static final double VOLTAGE_SPREAD_PU = 0.01;

    /** No lower voltage is expected of a feeder, which bounds how far short an SVC may fall. */
    private static final double LOWEST_PU = 0.9;

    /**
     * @param voltagePu as it reported; null if it did not
     * @param siteKw what the rest of its site drew; null if that is not known
     */
    static CommandedRange of(
            Device device,
            DeviceSettings told,
            double availableKw,
            @Nullable Double voltagePu,
            @Nullable Double siteKw) {

        double lowPu = voltagePu == null ? 0 : voltagePu - VOLTAGE_SPREAD_PU;
        double highPu = voltagePu == null ? 2 : voltagePu + VOLTAGE_SPREAD_PU;
        DeviceSettings low = device.inForce(told, availableKw, lowPu);
        DeviceSettings high = device.inForce(told, availableKw, highPu);
        double exportKw = Objects.requireNonNullElse(told.exportLimitKw(), Double.POSITIVE_INFINITY);
        double sureKvar = device.reactiveLimitKvar(device.kva(), LOWEST_PU);
        return new CommandedRange(
                Math.min(high.limitKw(highPu), Math.max(0, exportKw + Objects.requireNonNullElse(siteKw, 0.0))),
                Math.min(
                        low.limitKw(lowPu),
                        Math.max(0, exportKw + Objects.requireNonNullElse(siteKw, Double.POSITIVE_INFINITY))),
                Math.min(high.reactiveKvar(highPu), sureKvar),
                Math.max(low.reactiveKvar(lowPu), -sureKvar));
    }

    /** The reactive power in range that is nearest to this. */
    double nearestKvar(double kvar) {
        return Smoothing.clamp(kvar, leastKvar, mostKvar);
    }
}
