package org.feedertwin.twin.estimate;

import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.jspecify.annotations.Nullable;
import java.util.Objects;
import org.feedertwin.twin.forecast.Smoothing;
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
static CommandedRange of(Device device, DeviceSettings told, @Nullable Double voltagePu, @Nullable Double siteKw) {
DeviceSettings settings = told.over(device.preset());
double lowPu = voltagePu == null ? 0 : voltagePu - VOLTAGE_SPREAD_PU;
double highPu = voltagePu == null ? 2 : voltagePu + VOLTAGE_SPREAD_PU;
double exportKw = Objects.requireNonNullElse(settings.exportLimitKw(), Double.POSITIVE_INFINITY);
double sureKvar = device.reactiveLimitKvar(device.kva(), LOWEST_PU);
return new CommandedRange(
Math.min(settings.limitKw(highPu), Math.max(0, exportKw + Objects.requireNonNullElse(siteKw, 0.0))),
Math.min(settings.limitKw(lowPu), Math.max(0, exportKw + Objects.requireNonNullElse(siteKw, Double.POSITIVE_INFINITY))),
Math.min(settings.reactiveKvar(highPu), sureKvar),
Math.max(settings.reactiveKvar(lowPu), -sureKvar));
}

/** The reactive power in range that is nearest to this. */
double nearestKvar(double kvar) {
return Smoothing.clamp(kvar, leastKvar, mostKvar);
}
}
