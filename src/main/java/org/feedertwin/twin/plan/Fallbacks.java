package org.feedertwin.twin.plan;

import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.Grid;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.SunOutlook;
import org.feedertwin.twin.intake.Meters;
import org.jspecify.annotations.Nullable;

/**
 * The limits that devices keep to when no command is in force. They have no reactive power, since nothing is then known
 * of the sun or the load.
 *
 * @param unsafe the limit that they pass at full sun and no load, if any
 */
public record Fallbacks(List<Double> limitKw, @Nullable String unsafe) {
    /** The first hand-out counts on no help between phases; later ones use what the power flow showed to be left. */
    private static final int HAND_OUTS = 3;

    public Fallbacks {
        limitKw = List.copyOf(limitKw);
    }

    /** Those that need no calculation: the user's, and otherwise nothing. */
    public static Fallbacks stated(List<Device> devices) {
        return new Fallbacks(
                devices.stream()
                        .map(device -> Objects.requireNonNullElse(device.fallbackKw(), 0.0))
                        .toList(),
                null);
    }

    /**
     * Keeps the user's, and raises the others together while the limits hold at any sun and no load, with room for a
     * source and impedances that have not been measured.
     *
     * @param source the most that the source has lately stood above its model
     * @param unlimited the devices that ignore their limits
     */
    public static Fallbacks compute(
            PowerFlow network, Meters meters, SunOutlook blind, double source, Set<String> unlimited) {
        Feeder feeder = network.feeder();
        List<Device> devices = feeder.devices();
        List<Stance> stances = devices.stream()
                .map(device -> new Stance(
                        unlimited.contains(device.id()) ? Double.valueOf(device.kva()) : device.fallbackKw(),
                        0.0,
                        List.of(),
                        0))
                .toList();
        Situation situation = new Situation(
                new Grid(network, LocalTime.NOON),
                Consumption.none(feeder.network()),
                blind,
                Calibration.ofSource(source),
                stances,
                0,
                1);
        Assessor assessor = new Assessor(situation, meters, false);
        Assessment assessment = assessor.assess(situation.orders(i -> 0));
        if (!assessment.converged()) {
            return new Fallbacks(stated(devices).limitKw(), "a power flow that diverges");
        }
        Headroom headroom = new Headroom(situation, assessor);
        for (int k = 0; k < HAND_OUTS; k++) {
            assessment = headroom.handOut(assessment);
        }
        Setpoints orders = assessment.orders();
        double meanShare = IntStream.range(0, devices.size())
                .filter(situation::isLimitable)
                .mapToDouble(i -> orders.pKw(i) / devices.get(i).kva())
                .average()
                .orElse(0);
        List<Double> limitKw = new ArrayList<>();
        for (int i = 0; i < devices.size(); i++) {
            Device device = devices.get(i);
            double computed = unlimited.contains(device.id())
                    ? Math.floor(1000 * meanShare * device.kva()) / 1000
                    : orders.pKw(i);
            limitKw.add(Objects.requireNonNullElse(device.fallbackKw(), computed));
        }
        return new Fallbacks(
                limitKw,
                assessment.findings().stream()
                        .filter(finding -> finding.bare() > 0)
                        .max(Comparator.comparingDouble(Finding::bare))
                        .map(finding -> finding.limit().describe())
                        .orElse(null));
    }
}
