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

    /**
     * One that ignores its limit is held to this share of its expected sun: low enough to see it recover, and high enough
     * that the others need keep little room for the day it does.
     */
    private static final double PROBE_SUN = 0.6;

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
            Instruction sent = override == null ? probe(i) : instruction(override, device, fallbackKw);
            Stance.Doubt obeys = new Stance.Doubt(Math.min(unlimitedKw, sent.limitKw()), sent.kvar());
            return new Stance(unlimitedKw, record.kvar(), List.of(obeys), fallbackKw);
        }
        if (override != null) {
            double limitKw = Math.min(
                    unlimitedKw, instruction(override, device, fallbackKw).limitKw());
            return new Stance(
                    limitKw,
                    override.qKvar(),
                    record.ignoresReactive() ? List.of(new Stance.Doubt(null, record.kvar())) : List.of(),
                    fallbackKw);
        }
        List<Stance.Doubt> doubts = new ArrayList<>();
        if (record.hasLapsed()) {
            doubts.add(new Stance.Doubt(record.limitStrikes() > 0 ? unlimitedKw : null, record.kvar()));
        }
        if (record.ignoresReactive()) {
            doubts.add(new Stance.Doubt(null, probeKvar(device)));
        }
        if (record.outOfTouch()) {
            doubts.add(new Stance.Doubt(fallbackKw, 0));
        }
        return new Stance(null, record.ignoresReactive() ? record.kvar() : null, doubts, fallbackKw);
    }

    private static double probeKvar(Device device) {
        return PROBE_SHARE * Math.min(device.kvar(), device.kva());
    }

    private Instruction probe(int i) {
        double fallbackKw = fallbacks.limitKw().get(i);
        double limitKw = Math.max(fallbackKw, Math.floor(1000 * PROBE_SUN * sun.expectedKw(i)) / 1000);
        return new Instruction(limitKw, 0, fallbackKw, "it has not followed its commands");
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
                Instruction probe = probe(i);
                boolean fallsBack = plan.status() == Decision.Status.FALLBACK;
                instructions.add(fallsBack ? new Instruction(fallbackKw, 0, fallbackKw, probe.reason()) : probe);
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
