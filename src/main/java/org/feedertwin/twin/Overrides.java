package org.feedertwin.twin;

import java.time.Instant;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.feedertwin.network.Curve;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.message.OperatorAct.OverrideDevice;
import org.feedertwin.twin.plan.DesignVariable;

/**
 * The operator's overrides in force for one decision. Only its time or a release ends one: if the feeder's file
 * changes, it is cut to the device's new ratings, or waits for the device's return.
 */
final class Overrides {
    private final List<OverrideDevice> unexpired;
    private final Map<String, OverrideDevice> fitted = new HashMap<>();

    Overrides(Feeder feeder, List<OverrideDevice> stored, Instant present) {
        unexpired = stored.stream()
                .filter(override -> override.until().isAfter(present))
                .toList();
        for (OverrideDevice override : unexpired) {
            feeder.devices().stream()
                    .filter(device -> device.id().equals(override.device()))
                    .forEach(device -> fitted.put(device.id(), withinRatings(override, device)));
        }
    }

    private static OverrideDevice withinRatings(OverrideDevice override, Device device) {
        Double kw = override.pLimitKw();
        Double kvar = override.heldKvar();
        double mostKvar = device.reactiveLimitKvar(device.kva(), 1);
        return OverrideDevice.of(
                device.id(),
                kw == null || device.type() == Device.Type.SVC ? null : Math.min(kw, device.kva()),
                kvar == null ? null : Math.max(-mostKvar, Math.min(mostKvar, kvar)),
                override.until());
    }

    /** As the operator gave them, for the next state. */
    List<OverrideDevice> unexpired() {
        return unexpired;
    }

    /** The planner's variables that an override takes from it. */
    Set<DesignVariable> held(Device device) {
        OverrideDevice override = fitted.get(device.id());
        Set<DesignVariable> held = EnumSet.noneOf(DesignVariable.class);
        if (override != null && override.pLimitKw() != null) {
            held.addAll(DesignVariable.OF_ACTIVE_POWER);
        }
        if (override != null && override.heldKvar() != null) {
            held.addAll(DesignVariable.OF_REACTIVE_POWER);
        }
        return held;
    }

    /** These settings, with what the operator holds in place of their own. */
    DeviceSettings over(Device device, DeviceSettings settings) {
        OverrideDevice override = fitted.get(device.id());
        if (override == null) {
            return settings;
        }
        DeviceSettings held = override.heldKvar() == null ? settings : settings.withReactive(override.heldKvar());
        return device.expressing(
                override.pLimitKw() == null
                        ? held
                        : limited(device, held, override.pLimitKw()).withExportLimit(null));
    }

    /** What stores or draws is held to this power either way. */
    private static DeviceSettings limited(Device device, DeviceSettings settings, double kw) {
        if (device.draws()) {
            Double setKw = settings.pKw();
            return settings.withImportLimit(Math.min(kw, settings.mostImportKw()))
                    .withSetpoint(setKw == null ? null : Smoothing.clamp(setKw, -kw, kw) + 0.0);
        }
        return settings.withLimit(kw).withCurves(null, settings.voltVar());
    }

    /** A lost link must not free a held device. */
    DeviceSettings capping(Device device, DeviceSettings fallback) {
        OverrideDevice override = fitted.get(device.id());
        Double heldKw = override == null ? null : override.pLimitKw();
        if (heldKw == null || heldKw >= fallback.limitKw(0)) {
            return fallback;
        }
        if (device.draws()) {
            return device.expressing(limited(device, fallback, heldKw));
        }
        Curve watt = fallback.voltWatt();
        return device.expressing(fallback.withLimit(heldKw)
                .withCurves(
                        watt == null
                                ? null
                                : Curve.of(watt.vPu(0), heldKw, watt.vPu(1), Math.min(heldKw, watt.power(1))),
                        fallback.voltVar()));
    }

    String reason(Device device, String planned) {
        OverrideDevice override = fitted.get(device.id());
        return override == null ? planned : "operator's override until " + override.until();
    }
}
