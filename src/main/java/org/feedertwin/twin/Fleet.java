package org.feedertwin.twin;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.feedertwin.network.Device;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Conduct;
import org.feedertwin.twin.forecast.SunOutlook;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.OperatorAct.OverrideDevice;
import org.feedertwin.twin.plan.Fallbacks;
import org.feedertwin.twin.plan.Plan;
import org.feedertwin.twin.plan.Stance;

/** Sorts a feeder's devices into those that the planner commands, those that an operator holds, and those that disobey. */
final class Fleet {
    /** A device that ignores reactive commands is still asked for this share of its rating, to see it recover. */
    private static final double PROBE_SHARE = -0.5;

    /** What one device is to be told. */
    record Instruction(double limitKw, double kvar, double fallbackKw, String reason) {}

    private final List<Device> devices;
    private final List<Conduct> conduct;
    private final Map<String, OverrideDevice> overrides;
    private final Fallbacks fallbacks;
    private final SunOutlook sun;

    Fleet(
            List<Device> devices,
            List<Conduct> conduct,
            Map<String, OverrideDevice> overrides,
            Fallbacks fallbacks,
            SunOutlook sun) {
        this.devices = devices;
        this.conduct = conduct;
        this.overrides = overrides;
        this.fallbacks = fallbacks;
        this.sun = sun;
    }

    List<Stance> stances() {
        return IntStream.range(0, devices.size()).mapToObj(this::stance).toList();
    }

    private Stance stance(int i) {
        Device device = devices.get(i);
        Conduct record = conduct.get(i);
        double fallbackKw = fallbacks.limitKw().get(i);
        // No limit of ours holds such a device back, so it is planned for well above its likely sun.
        double unlimitedKw = Math.min(device.kva(), 2 * sun.highKw(i) - sun.expectedKw(i));
        OverrideDevice override = overrides.get(device.id());
        if (record.ignoresLimit()) {
            Instruction sent = override == null ? probe(i, 0) : instruction(override, device, fallbackKw);
            return new Stance(
                    unlimitedKw,
                    record.kvar(),
                    new Stance.Doubt(Math.min(unlimitedKw, sent.limitKw()), sent.kvar()),
                    fallbackKw);
        }
        if (override != null) {
            double limitKw = Math.min(
                    unlimitedKw, instruction(override, device, fallbackKw).limitKw());
            return new Stance(
                    limitKw,
                    override.qKvar(),
                    record.ignoresReactive() ? new Stance.Doubt(null, record.kvar()) : null,
                    fallbackKw);
        }
        if (record.ignoresReactive()) {
            return new Stance(null, record.kvar(), new Stance.Doubt(null, probeKvar(device)), fallbackKw);
        }
        if (record.outOfTouch()) {
            return new Stance(null, null, new Stance.Doubt(fallbackKw, 0), fallbackKw);
        }
        if (record.hasLapsed()) {
            return new Stance(
                    null,
                    null,
                    new Stance.Doubt(record.limitStrikes() > 0 ? unlimitedKw : null, record.kvar()),
                    fallbackKw);
        }
        return Stance.free(fallbackKw);
    }

    private static double probeKvar(Device device) {
        return PROBE_SHARE * Math.min(device.kvar(), device.kva());
    }

    private Instruction probe(int i, double kvar) {
        double fallbackKw = fallbacks.limitKw().get(i);
        return new Instruction(fallbackKw, kvar, fallbackKw, "it has not followed its commands");
    }

    static Instruction instruction(OverrideDevice override, Device device, double fallbackKw) {
        return new Instruction(
                Objects.requireNonNullElse(override.pLimitKw(), device.kva()),
                override.qKvar(),
                fallbackKw,
                "operator's override until " + override.until());
    }

    Plan fallingBack(String reason) {
        double[] kw =
                fallbacks.limitKw().stream().mapToDouble(Double::doubleValue).toArray();
        return new Plan(
                new Setpoints(kw, new double[kw.length]),
                Decision.Status.FALLBACK,
                Collections.nCopies(kw.length, reason),
                0,
                0);
    }

    List<Instruction> instructions(Plan plan) {
        List<Instruction> instructions = new ArrayList<>();
        for (int i = 0; i < devices.size(); i++) {
            Device device = devices.get(i);
            double fallbackKw = fallbacks.limitKw().get(i);
            OverrideDevice override = overrides.get(device.id());
            if (override != null) {
                instructions.add(instruction(override, device, fallbackKw));
            } else if (conduct.get(i).ignoresLimit()) {
                instructions.add(probe(i, 0));
            } else {
                double kvar = plan.orders().qKvar(i);
                if (conduct.get(i).ignoresReactive()) {
                    kvar = plan.passes() > 0 ? probeKvar(device) : 0;
                }
                instructions.add(new Instruction(
                        plan.orders().pKw(i), kvar, fallbackKw, plan.reasons().get(i)));
            }
        }
        return instructions;
    }
}
