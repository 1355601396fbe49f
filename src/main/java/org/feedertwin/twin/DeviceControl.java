package org.feedertwin.twin;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Lever;
import org.feedertwin.twin.estimate.ComplianceRecord;
import org.feedertwin.twin.estimate.FlexibleRecord;
import org.feedertwin.twin.estimate.Obedience;
import org.feedertwin.twin.forecast.SunOutlook;
import org.feedertwin.twin.plan.Contingency;
import org.feedertwin.twin.plan.Controllability;
import org.feedertwin.twin.plan.DesignVariable;
import org.feedertwin.twin.plan.Fallbacks;

/** Sorts a feeder's devices into those that the planner commands, those that an operator holds, and those that disobey. */
final class DeviceControl {

    /** A device that ignores reactive commands is still asked for this share of its rating, to see it recover. */
    private static final double PROBE_SHARE = -0.5;

    /**
     * One that ignores its limit is held to this share of its expected sun: low enough to see it recover, and high enough
     * that the others need keep little room for the day it does.
     */
    private static final double PROBE_SUN = 0.6;

    /** A battery or a charger that disobeys is told this share of its rating. */
    private static final double PROBE_POWER = 0.25;

    private DeviceControl() {}

    /** A probe is among the planner's contingencies, so the limits hold whether or not the device obeys it. */
    static List<Controllability> of(
            List<Device> devices,
            Obedience obedience,
            Overrides overrides,
            Fallbacks fallbacks,
            SunOutlook sun,
            IntToDoubleFunction scheduledKw) {
        List<ComplianceRecord> compliance = obedience.of(devices);
        List<FlexibleRecord> flexible = obedience.flexibleOf(devices);
        return IntStream.range(0, devices.size())
                .mapToObj(d -> {
                    Device device = devices.get(d);
                    DeviceSettings fallback =
                            overrides.capping(device, fallbacks.settings().get(d));
                    Controllability control = compliance.get(d).ignoresLimit()
                            ? unlimited(device, compliance.get(d), overrides, fallback, sun.expectedKw(d))
                            : limited(device, compliance.get(d), overrides, fallback, sun.unlimitedKw(d));
                    return device.draws()
                            ? flexing(device, control, overrides, flexible.get(d), scheduledKw.applyAsDouble(d))
                            : control;
                })
                .toList();
    }

    /** A battery's schedule is pinned, as the point from which the planner may move it. One that disobeys is expected to go on as it is. */
    private static Controllability flexing(
            Device device, Controllability control, Overrides overrides, FlexibleRecord record, double scheduledKw) {
        boolean battery = device.accepts(Lever.SETPOINT);

        if (!record.disobeys()) {
            return new Controllability(
                    control.held(),
                    overrides.over(device, control.pinned().withSetpoint(battery ? scheduledKw : null)),
                    control.expected(),
                    control.contingencies(),
                    control.fallback());
        }
        double probeKw = (Objects.requireNonNullElse(record.socPct(), 0.0) > 50 ? 1 : -1) * PROBE_POWER * device.kva();
        DeviceSettings probe = overrides.over(
                device,
                device.expressing(DeviceSettings.fixed(null, 0)
                        .withSetpoint(probeKw)
                        .withImportLimit(PROBE_POWER * device.kva())));
        return new Controllability(
                DesignVariable.ALL,
                probe,
                Contingency.of(DeviceSettings.FREE.withSetpoint(battery ? record.kw() : null)),
                List.of(Contingency.of(probe)),
                control.fallback());
    }

    private static Controllability unlimited(
            Device device, ComplianceRecord record, Overrides overrides, DeviceSettings fallback, double expectedKw) {
        double probeKw = Math.floor(1000 * PROBE_SUN * expectedKw) / 1000;
        double limitKw = fallback.hasCurves() || fallback.exportLimitKw() != null
                ? probeKw
                : Math.max(probeKw, Math.min(device.kva(), fallback.limitKw(0)));
        DeviceSettings probe = overrides.over(
                device, device.expressing(DeviceSettings.fixed(limitKw, 0).withExportLimit(limitKw)));
        return new Controllability(
                DesignVariable.ALL,
                probe,
                Contingency.of(DeviceSettings.fixed(null, record.kvar())),
                List.of(Contingency.of(probe)),
                fallback);
    }

    private static Controllability limited(
            Device device, ComplianceRecord record, Overrides overrides, DeviceSettings fallback, double unlimitedKw) {
        Set<DesignVariable> held = overrides.held(device);
        DeviceSettings pinned = DeviceSettings.FREE;
        List<Contingency> contingencies = new ArrayList<>();
        if (record.hasLapsed()) {
            contingencies.add(
                    record.limitStrikes() > 0
                            ? Contingency.of(DeviceSettings.fixed(unlimitedKw, record.kvar()))
                            : Contingency.ofReactive(record.kvar()));
        }
        if (record.ignoresReactive()) {
            held.addAll(DesignVariable.OF_REACTIVE_POWER);
            pinned = pinned.withReactive(PROBE_SHARE * Math.min(device.kvar(), device.kva()));
            contingencies.add(
                    Contingency.ofReactive(overrides.over(device, pinned).reactiveKvar(1)));
        }
        if (record.outOfTouch()) {
            contingencies.add(Contingency.of(fallback));
        }
        return new Controllability(
                held,
                overrides.over(device, pinned),
                record.ignoresReactive() ? Contingency.ofReactive(record.kvar()) : null,
                contingencies,
                fallback);
    }
}
