package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Device;
import org.jspecify.annotations.Nullable;

/**
 * What truly happened in one interval.
 *
 * @param state null where the power flow diverged
 * @param devices in the feeder's order
 * @param windows the judged windows that it reaches into; the last may be given again, with more of its steps
 * @param operations of taps and capacitors
 * @param switchgear what each commanded regulator and capacitor had been told, at its middle; empty where no commands were sent
 */
public record IntervalResult(
        Instant start,
        @Nullable State state,
        List<DeviceResult> devices,
        List<Window> windows,
        int operations,
        List<Order> switchgear) {
    public static final double VOLTAGE_TOLERANCE_PU = 1e-4;
    public static final double RATING_TOLERANCE = 1e-3;

    /**
     * Means over the steps of an interval or a window.
     *
     * @param excessPu how far the worst voltage is outside its limits; negative when all are inside
     * @param worstPoint where that voltage is
     * @param highestLoading as a share of the rating; zero where no rating is enforced
     * @param heaviestBranch the element that has it
     * @param vMaxStepPu the highest voltage of any one step
     */
    public record State(
            double vMinPu,
            double vMaxPu,
            double excessPu,
            String worstPoint,
            double highestLoading,
            double lossKw,
            double sourceKw,
            String heaviestBranch,
            double vMaxStepPu) {

        public State(
                double vMinPu,
                double vMaxPu,
                double excessPu,
                String worstPoint,
                double highestLoading,
                double lossKw,
                double sourceKw) {
            this(vMinPu, vMaxPu, excessPu, worstPoint, highestLoading, lossKw, sourceKw, "", vMaxPu);
        }

        public boolean voltageViolated() {
            return excessPu > VOLTAGE_TOLERANCE_PU;
        }

        public boolean overloaded() {
            return highestLoading > 1 + RATING_TOLERANCE;
        }

        /** The branch where an overload is the worst of it, and otherwise the voltage's point. */
        public String worstPlace() {
            return overloaded() && Violation.PU_PER_LOADING * (highestLoading - 1) > excessPu
                    ? heaviestBranch
                    : worstPoint;
        }
    }

    /**
     * A stretch whose means are judged against the limits.
     *
     * @param state null where the power flow diverged
     * @param customers in the order of the network's loads; empty where it diverged
     */
    public record Window(
            Instant start, Duration length, @Nullable State state, List<CustomerVoltage> customers) {

        public boolean violated() {
            return isViolated(state);
        }
    }

    /** Among a load's phases; the figures are infinite where no limit holds there. */
    public record CustomerVoltage(double lowestPu, double highestPu, boolean outsideLimits) {}

    /**
     * Means over the interval, and the order that was in force at its middle.
     *
     * @param wantedKw what a charger would have drawn, had it never been limited
     * @param storedKwh at the end: a battery's charge, or what a charger's car is owed
     */
    public record DeviceResult(
            double availableKw, double pKw, double qKvar, Order order, double wantedKw, double storedKwh) {
        public DeviceResult(double availableKw, double pKw, double qKvar, Order order) {
            this(availableKw, pKw, qKvar, order, 0, 0);
        }

        public double curtailedKw() {
            return Math.max(0, availableKw - Math.max(0, pKw));
        }
    }

    public IntervalResult {
        devices = List.copyOf(devices);
        windows = List.copyOf(windows);
        switchgear = List.copyOf(switchgear);
    }

    IntervalResult withSwitchgear(List<Order> orders) {
        return new IntervalResult(start, state, devices, windows, operations, orders);
    }

    public IntervalResult(Instant start, @Nullable State state, List<DeviceResult> devices) {
        this(start, state, devices, List.of(), 0, List.of());
    }

    /** An interval with no solution counts as violated. */
    public boolean violated() {
        return isViolated(state);
    }

    private static boolean isViolated(@Nullable State state) {
        return state == null || state.voltageViolated() || state.overloaded();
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
