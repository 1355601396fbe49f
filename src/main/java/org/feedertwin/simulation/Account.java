package org.feedertwin.simulation;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.plant.IntervalResult;
import org.jspecify.annotations.Nullable;

/** One policy's totals. An interval whose power flow diverged is a violation, and adds no voltage and no loss. */
public final class Account {

    /** One device's totals. Reactive energy is counted whatever its sign. */
    public record DeviceAccount(Device device, double availableKwh, double curtailedKwh, double reactiveKvarh) {
        public double curtailedPct() {
            return percent(curtailedKwh, availableKwh);
        }
    }

    /** The voltage that was furthest outside its limits, or else nearest to them. */
    public record Worst(Instant time, String point, double excessPu) {}

    private final List<Device> devices;
    private final Duration interval;
    private final double hours;
    private final WindowAccount windows;
    private final FlexibleAccount flexible;
    private final double[] availableKwh;
    private final double[] curtailedKwh;
    private final double[] reactiveKvarh;
    private int intervals;
    private int operations;
    private int violationIntervals;
    private int voltageViolations;
    private int thermalViolations;
    private int divergedIntervals;
    private int fallbackIntervals;
    private double vMinPu = Double.NaN;
    private double vMaxPu = Double.NaN;
    private double vMaxStepPu;
    private double highestLoading;
    private String heaviestBranch = "";
    private double lossKwh;
    private @Nullable Worst worst;

    Account(Feeder feeder) {
        devices = feeder.devices();
        interval = feeder.rules().interval();
        hours = interval.toSeconds() / 3600.0;
        windows = new WindowAccount(feeder);
        flexible = new FlexibleAccount(devices, hours);
        availableKwh = new double[devices.size()];
        curtailedKwh = new double[devices.size()];
        reactiveKvarh = new double[devices.size()];
    }

    void add(IntervalResult result) {
        intervals++;
        operations += result.operations();
        flexible.add(result);
        windows.add(result.windows(), result.start().plus(interval));
        violationIntervals += result.violated() ? 1 : 0;
        fallbackIntervals +=
                result.devices().stream().anyMatch(device -> device.order().expired()) ? 1 : 0;
        for (int i = 0; i < devices.size(); i++) {
            IntervalResult.DeviceResult device = result.devices().get(i);
            availableKwh[i] += hours * device.availableKw();
            curtailedKwh[i] += hours * device.curtailedKw();
            reactiveKvarh[i] += hours * Math.abs(device.qKvar());
        }
        IntervalResult.State state = result.state();
        if (state == null) {
            divergedIntervals++;
            return;
        }
        vMinPu = worst == null ? state.vMinPu() : Math.min(vMinPu, state.vMinPu());
        vMaxPu = worst == null ? state.vMaxPu() : Math.max(vMaxPu, state.vMaxPu());
        vMaxStepPu = Math.max(vMaxStepPu, state.vMaxStepPu());
        voltageViolations += state.voltageViolated() ? 1 : 0;
        thermalViolations += state.overloaded() ? 1 : 0;
        if (state.highestLoading() > highestLoading) {
            highestLoading = state.highestLoading();
            heaviestBranch = state.heaviestBranch();
        }
        lossKwh += hours * state.lossKw();
        if (worst == null || state.excessPu() > worst.excessPu) {
            worst = new Worst(result.start(), state.worstPoint(), state.excessPu());
        }
    }

    public int intervals() {
        return intervals;
    }

    public int violationIntervals() {
        return violationIntervals;
    }

    public int voltageViolationIntervals() {
        return voltageViolations;
    }

    public int thermalViolationIntervals() {
        return thermalViolations;
    }

    /** Steps of taps and of capacitors. */
    public int operations() {
        return operations;
    }

    public FlexibleAccount flexible() {
        return flexible;
    }

    public WindowAccount windows() {
        return windows;
    }

    /** The highest voltage of any one step, where the others are of means. */
    public double vMaxStepPu() {
        return vMaxStepPu;
    }

    /** The element that had the highest loading; empty where no rating is enforced. */
    public String heaviestBranch() {
        return heaviestBranch;
    }

    /** Curtailment and losses. */
    public double wasteKwh() {
        return curtailedKwh() + lossKwh;
    }

    public int divergedIntervals() {
        return divergedIntervals;
    }

    /** Those in which some device had no unexpired command. */
    public int fallbackIntervals() {
        return fallbackIntervals;
    }

    /** NaN if no interval converged. */
    public double vMinPu() {
        return vMinPu;
    }

    /** NaN if no interval converged. */
    public double vMaxPu() {
        return vMaxPu;
    }

    public Optional<Worst> worst() {
        return Optional.ofNullable(worst);
    }

    public double highestLoading() {
        return highestLoading;
    }

    public double availableKwh() {
        return Arrays.stream(availableKwh).sum();
    }

    public double curtailedKwh() {
        return Arrays.stream(curtailedKwh).sum();
    }

    public double curtailedPct() {
        return percent(curtailedKwh(), availableKwh());
    }

    public double lossKwh() {
        return lossKwh;
    }

    public double reactiveKvarh() {
        return Arrays.stream(reactiveKvarh).sum();
    }

    /** In the feeder's order. */
    public List<DeviceAccount> devices() {
        return IntStream.range(0, devices.size())
                .mapToObj(i -> new DeviceAccount(devices.get(i), availableKwh[i], curtailedKwh[i], reactiveKvarh[i]))
                .toList();
    }

    /** The largest share of its own available energy that any inverter lost. */
    public double worstCustomerPct() {
        return devices().stream().mapToDouble(DeviceAccount::curtailedPct).max().orElse(0);
    }

    private static double percent(double part, double whole) {
        return whole > 0 ? 100 * part / whole : 0;
    }
}
