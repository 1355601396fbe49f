package org.feedertwin.simulation;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.simulation.plant.IntervalResult;
import org.jspecify.annotations.Nullable;

/** One policy's totals over the judged windows, which are the intervals themselves unless the recording is finer. */
public final class WindowAccount {

    /** One load's voltages, as means over the windows; infinite if it never had one. */
    public record Customer(String load, double vMinPu, double vMaxPu, double minutesOutside) {}

    private final List<Load> loads;
    private final double[] lowestPu;
    private final double[] highestPu;
    private final double[] minutesOutside;
    private int count;
    private int violations;
    private double vMinPu = Double.NaN;
    private double vMaxPu = Double.NaN;

    /** A window that the next interval may add to. */
    private IntervalResult.@Nullable Window unfinished;

    WindowAccount(Feeder feeder) {
        loads = feeder.network().loads();
        lowestPu = new double[loads.size()];
        highestPu = new double[loads.size()];
        minutesOutside = new double[loads.size()];
        Arrays.fill(lowestPu, Double.POSITIVE_INFINITY);
        Arrays.fill(highestPu, Double.NEGATIVE_INFINITY);
    }

    /** @param end of the interval that gave these windows */
    void add(List<IntervalResult.Window> windows, Instant end) {
        for (IntervalResult.Window window : windows) {
            if (unfinished != null && !unfinished.start().equals(window.start())) {
                finish();
            }
            unfinished = window;
            if (!window.start().plus(window.length()).isAfter(end)) {
                finish();
            }
        }
    }

    /** Counts the last window, however little of it was run. */
    void finish() {
        IntervalResult.Window window = unfinished;
        unfinished = null;
        if (window == null) {
            return;
        }
        count++;
        violations += window.violated() ? 1 : 0;
        IntervalResult.State state = window.state();
        if (state != null) {
            vMinPu = vMinPu <= state.vMinPu() ? vMinPu : state.vMinPu();
            vMaxPu = vMaxPu >= state.vMaxPu() ? vMaxPu : state.vMaxPu();
        }
        for (int k = 0; k < window.customers().size(); k++) {
            IntervalResult.CustomerVoltage customer = window.customers().get(k);
            lowestPu[k] = Math.min(lowestPu[k], customer.lowestPu());
            highestPu[k] = Math.max(highestPu[k], customer.highestPu());
            minutesOutside[k] += customer.outsideLimits() ? window.length().toSeconds() / 60.0 : 0;
        }
    }

    public int count() {
        return count;
    }

    public int violations() {
        return violations;
    }

    /** NaN if no window converged. */
    public double vMinPu() {
        return vMinPu;
    }

    /** NaN if no window converged. */
    public double vMaxPu() {
        return vMaxPu;
    }

    /** In the order of the network's loads. */
    public List<Customer> customers() {
        return IntStream.range(0, loads.size())
                .mapToObj(k -> new Customer(loads.get(k).name(), lowestPu[k], highestPu[k], minutesOutside[k]))
                .toList();
    }
}
