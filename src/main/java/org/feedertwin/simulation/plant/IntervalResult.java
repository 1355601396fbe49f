package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.network.Device;
import org.jspecify.annotations.Nullable;

/**
 * What truly happened in one interval.
 *
 * @param state null where the power flow diverged
 * @param devices in the feeder's order
 */
public record IntervalResult(Instant start, @Nullable State state, List<DeviceResult> devices) {

    public static final double VOLTAGE_TOLERANCE_PU = 1e-4;
    public static final double RATING_TOLERANCE = 1e-3;

    /**
     * @param excessPu how far the worst voltage is outside its limits; negative when all are inside
     * @param worstPoint where that voltage is
     * @param highestLoading as a share of the rating; zero where no rating is enforced
     */
    public record State(
            double vMinPu,
            double vMaxPu,
            double excessPu,
            String worstPoint,
            double highestLoading,
            double lossKw,
            double sourceKw) {}

    /** Means over the interval, and the order that was in force at its middle. */
    public record DeviceResult(double availableKw, double pKw, double qKvar, Order order) {
        public double curtailedKw() {
            return Math.max(0, availableKw - pKw);
        }
    }

    public IntervalResult {
        devices = List.copyOf(devices);
    }

    /** An interval with no solution counts as violated. */
    public boolean violated() {
        return state == null || state.excessPu > VOLTAGE_TOLERANCE_PU || state.highestLoading > 1 + RATING_TOLERANCE;
    }

    public double availableKw() {
        return devices.stream().mapToDouble(DeviceResult::availableKw).sum();
    }

    public double curtailedKw() {
        return devices.stream().mapToDouble(DeviceResult::curtailedKw).sum();
    }

    /** The reactive power of all of a feeder's devices of one type. */
    public double qKvar(List<Device> feederDevices, Device.Type type) {
        return IntStream.range(0, devices.size())
                .filter(i -> feederDevices.get(i).type() == type)
                .mapToDouble(i -> devices.get(i).qKvar())
                .sum();
    }
}
