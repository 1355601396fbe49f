package org.feedertwin.simulation;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.network.Device;
import org.feedertwin.simulation.plant.IntervalResult;

/** One policy's totals for its batteries and its cars. */
public final class FlexibleAccount {
    /** A car that is owed less than this has been served. */
    private static final double SERVED_KWH = 1e-3;

    private final List<Device> devices;
    private final double hours;
    private final double[] owedKwh;

    /** For each car, what it wanted in each interval and has not yet had, the oldest first. */
    private final List<Deque<Double>> waiting;

    private double chargedKwh;
    private double dischargedKwh;
    private double deferredKwh;
    private double longestDelayHours;

    FlexibleAccount(List<Device> devices, double hours) {
        this.devices = devices;
        this.hours = hours;
        owedKwh = new double[devices.size()];
        waiting = Stream.<Deque<Double>>generate(() -> new ArrayDeque<>(0))
                .limit(devices.size())
                .toList();
    }

    void add(IntervalResult result) {
        for (int d = 0; d < devices.size(); d++) {
            IntervalResult.DeviceResult device = result.devices().get(d);
            if (devices.get(d).type() == Device.Type.BATTERY) {
                chargedKwh += hours * Math.max(0, -device.pKw());
                dischargedKwh += hours * Math.max(0, device.pKw());
            } else if (devices.get(d).type() == Device.Type.EV) {
                owedKwh[d] = device.storedKwh();
                deferredKwh += Math.min(owedKwh[d], hours * device.wantedKw());
                queue(waiting.get(d), hours * device.wantedKw(), owedKwh[d]);
            }
        }
    }

    /** What was wanted first is delivered first, so what is owed is the latest that was wanted. */
    private void queue(Deque<Double> wantedKwh, double newKwh, double stillOwedKwh) {
        wantedKwh.addLast(newKwh);
        double sum = wantedKwh.stream().mapToDouble(Double::doubleValue).sum();
        while (!wantedKwh.isEmpty() && sum - wantedKwh.getFirst() >= stillOwedKwh - SERVED_KWH) {
            sum -= wantedKwh.removeFirst();
        }
        longestDelayHours = Math.max(longestDelayHours, hours * wantedKwh.size());
    }

    /** What the batteries drew, by their means over each interval. */
    public double chargedKwh() {
        return chargedKwh;
    }

    public double dischargedKwh() {
        return dischargedKwh;
    }

    /** What cars did not get in the interval in which they wanted it. */
    public double deferredKwh() {
        return deferredKwh;
    }

    /** The longest that any of that waited, in whole intervals. */
    public double longestDelayHours() {
        return longestDelayHours;
    }

    /** What cars were still owed when the recording ended. */
    public double undeliveredKwh() {
        return Arrays.stream(owedKwh).sum();
    }
}
