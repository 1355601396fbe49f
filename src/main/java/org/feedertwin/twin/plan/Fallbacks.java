package org.feedertwin.twin.plan;

import java.time.LocalTime;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.ControlledNetwork;
import org.feedertwin.twin.estimate.FallbackBasis;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.intake.Meters;
import org.jspecify.annotations.Nullable;

/**
 * What devices keep to when no command is in force: the planner's answer with every plausible day as its scenarios.
 * A fixed reactive power would be wrong at most hours, so only curves give any. Fixed limits are shared equally, since
 * they may hold for days.
 *
 * @param shape of the feeder's curves, in its commands too
 * @param unsafe the limit that they pass at full sun and no load, if any
 */
public record Fallbacks(
        List<DeviceSettings> settings,
        CurveShape shape,
        @Nullable String unsafe) {

    /** Shares of the rating that the sun makes available, and how much of the daylight is near each. */
    private static final double[] SUNS = {1, 0.85, 0.7, 0.55, 0.4, 0.2};

    private static final double[] CHANCES = {0.04, 0.1, 0.14, 0.17, 0.22, 0.33};

    /** The standard deviation of the source's wandering while nothing is measured. */
    private static final double SOURCE_WANDER = 0.002;

    private static final double LOAD_RISE = 0.5;

    public Fallbacks {
        settings = List.copyOf(settings);
    }

    /** Those that need no calculation: the user's limit, and otherwise nothing. */
    public static DeviceSettings stated(Device device) {
        Double kw = device.isPv() ? Objects.requireNonNullElse(device.fallbackKw(), 0.0) : null;
        return device.expressing(DeviceSettings.fixed(kw, 0)
                .withExportLimit(device.fallbackKw() == null ? kw : null)
                .withSetpoint(0.0)
                .withImportLimit(Objects.requireNonNullElse(
                        device.fallbackKw(), device.type() == Device.Type.EV ? 0 : device.kva())));
    }

    /**
     * Keeps the user's limits, and designs the rest.
     *
     * @param unlimited the devices that ignore their limits
     * @param near those for another basis, from which fewer passes are needed
     */
    public static Fallbacks design(
            PowerFlow network,
            Meters meters,
            FallbackBasis basis,
            Set<String> unlimited,
            PlannerSettings settings,
            @Nullable Fallbacks near) {
        Feeder feeder = network.feeder();
        List<Device> devices = feeder.devices();
        CurveShape shape =
                LoopStability.shape(network, Math.max(0, basis.impedance()), device -> device.accepts(Lever.CURVES));
        Calibration calibration = Calibration.fixed(basis.source(), SOURCE_WANDER, basis.impedance(), basis.biases());
        boolean equal = feeder.rules().fairness() == Feeder.Fairness.EQUAL_SHARE;
        var flexibility = Flexibility.unheard(devices);
        var problem = new PlanningCase(
                new ControlledNetwork(network, LocalTime.NOON),
                devices.stream()
                        .map(device -> controllability(device, unlimited.contains(device.id())))
                        .toList(),
                new ModelError(calibration, meters),
                settings,
                new PlanningCase.Outturns(
                        everyDay(feeder, basis, flexibility),
                        d -> 0,
                        0,
                        d -> equal || !devices.get(d).accepts(Lever.CURVES),
                        settings.flickerRoom(),
                        settings.flickerRoom(),
                        flexibility));
        return EnvelopePlanner.plan(problem, shape, near == null ? null : near.settings)
                .map(plan -> new Fallbacks(withUnlimited(devices, plan.settings(), unlimited), shape, plan.passed()))
                .orElseGet(() -> new Fallbacks(
                        devices.stream().map(Fallbacks::stated).toList(), shape, "a power flow that diverges"));
    }

    private static Controllability controllability(Device device, boolean unlimited) {
        Set<DesignVariable> held =
                unlimited ? EnumSet.allOf(DesignVariable.class) : EnumSet.of(DesignVariable.REACTIVE);
        if (device.fallbackKw() != null || device.accepts(Lever.SETPOINT)) {
            held.addAll(List.of(DesignVariable.CAP, DesignVariable.ACTIVE));
        }
        return new Controllability(
                held,
                device.uncommanded().withReactive(0.0).withSetpoint(device.accepts(Lever.SETPOINT) ? 0.0 : null),
                unlimited ? Contingency.of(DeviceSettings.FREE) : null,
                List.of(),
                stated(device));
    }

    /** Waste is counted at the usual load. The limits must hold with none, and where curves or chargers can help, at the peak too. */
    private static List<Scenario> everyDay(Feeder feeder, FallbackBasis basis, Flexibility flexibility) {
        List<Device> devices = feeder.devices();
        Consumption none = Consumption.stated(feeder.network(), 0, LOAD_RISE * basis.usualLoad());
        Consumption usual = Consumption.stated(feeder.network(), basis.usualLoad(), 0);
        boolean curves = devices.stream().anyMatch(device -> device.accepts(Lever.CURVES));
        List<Scenario> scenarios = new ArrayList<>();
        for (int k = 0; k < SUNS.length; k++) {
            double sun = SUNS[k];
            IntToDoubleFunction availableKw = d -> sun * devices.get(d).solarKw();
            scenarios.add(Scenario.of(devices, none, availableKw, curves ? 0 : CHANCES[k], 1));
            if (curves) {
                scenarios.add(Scenario.of(devices, usual, availableKw, CHANCES[k], 0));
            }
        }
        if (curves) {
            scenarios.add(
                    Scenario.of(devices, Consumption.stated(feeder.network(), basis.peakLoad(), 0), d -> 0, 0, 0));
        }
        Consumption peak = Consumption.stated(feeder.network(), basis.peakLoad(), LOAD_RISE * basis.usualLoad());
        scenarios.addAll(flexibility.withCars(Scenario.of(devices, peak, d -> 0, 0, 1), scenarios.get(0)));
        return scenarios;
    }

    /** One that ignores its limit is told the others' mean share, in case it recovers. */
    private static List<DeviceSettings> withUnlimited(
            List<Device> devices, List<DeviceSettings> planned, Set<String> unlimited) {
        IntPredicate ignores = d -> unlimited.contains(devices.get(d).id());
        double share = IntStream.range(0, devices.size())
                .filter(d -> devices.get(d).isPv() && !ignores.test(d))
                .mapToDouble(d ->
                        Math.min(1, planned.get(d).limitKw(0) / devices.get(d).solarKw()))
                .average()
                .orElse(0);
        return IntStream.range(0, devices.size())
                .mapToObj(d -> {
                    Device device = devices.get(d);
                    double kw = Math.floor(1000 * share * device.solarKw()) / 1000;
                    return ignores.test(d) && device.fallbackKw() == null
                            ? device.expressing(DeviceSettings.fixed(kw, 0).withExportLimit(kw))
                            : planned.get(d);
                })
                .toList();
    }
}
