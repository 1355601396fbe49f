package org.feedertwin.service.sunspec;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.feedertwin.network.Curve;
import org.feedertwin.network.DeviceSettings;
import org.jspecify.annotations.Nullable;

/** Writes one kind of curve, in per cent of the device's own nominal voltage and rating. */
final class CurveWriter {
    private static final Duration ADOPTION = Duration.ofSeconds(3);

    /** The older models time 95 % of a step, and a command 90 %. */
    private static final double TO_95_PCT = Math.log(20) / Math.log(10);

    /** In models 705 and 706 the first curve is the one in force, and can only be adopted from another. */
    private static final int IN_FORCE = 1;

    private static final int SPARE = 2;
    private static final int REVERSION = 3;

    /** The result of an adoption that has failed. */
    private static final int REFUSED = 2;

    private final ModelEdit edit;
    private final Nameplate plate;
    private final double baseVolts;
    private final boolean reactive;
    private final boolean modern;

    CurveWriter(ModelChain chain, int model, Nameplate plate, double baseVolts) throws DeviceException {
        edit = new ModelEdit(chain, model);
        this.plate = plate;
        this.baseVolts = baseVolts;
        reactive = model == 705 || model == 126;
        modern = model > 700;
    }

    /** @param retime whether the time of reversion has changed */
    void apply(Setting setting, InstantSource clock, boolean retime) throws DeviceException {
        Curve curve = curveOf(setting.now());
        if (curve == null) {
            edit.set(modern ? "Ena" : "ModEna", 0);
        } else if (modern) {
            adopt(setting, clock, retime);
        } else {
            select(setting.now());
        }
        edit.verify();
    }

    private @Nullable Curve curveOf(DeviceSettings settings) {
        return reactive ? settings.voltVar() : settings.voltWatt();
    }

    private void adopt(Setting setting, InstantSource clock, boolean retime) throws DeviceException {
        boolean reverts = edit.block().get("NCrv") >= REVERSION
                && Double.isFinite(edit.block().get("RvrtTms"));
        if (reverts) {
            write(REVERSION, setting.after());
            edit.set("RvrtCrv", REVERSION);
        }
        boolean changed = !holds(IN_FORCE, setting.now());
        boolean due = retime || changed || edit.differs("Ena", 1);
        edit.underTimer("RvrtTms", setting.secondsLeft(clock, due && reverts), () -> {
            if (changed) {
                putInForce(setting.now());
            }
            edit.set("Ena", 1);
        });
    }

    private void putInForce(DeviceSettings settings) throws DeviceException {
        write(SPARE, settings);
        edit.verify();
        // An earlier request's result may stand for a while, so only the curve itself, or a new refusal, ends the wait.
        boolean refusedBefore = edit.block().get("AdptCrvRslt") == REFUSED;
        edit.trigger("AdptCrvReq", SPARE);
        long end = System.nanoTime() + ADOPTION.toNanos();
        for (edit.reread(); !holds(IN_FORCE, settings); edit.reread()) {
            if ((!refusedBefore && edit.block().get("AdptCrvRslt") == REFUSED) || System.nanoTime() - end > 0) {
                throw new DeviceException("it did not adopt the curve of model " + edit.block().model);
            }
            LockSupport.parkNanos(ADOPTION.toNanos() / 60);
        }
    }

    /** Writes a curve that is not in use, and then switches to it, so that no half-written one is ever followed. */
    private void select(DeviceSettings settings) throws DeviceException {
        ModelBlock block = edit.block();
        int active = (int) block.get("ActCrv");
        if (active < 1 || !holds(active, settings)) {
            int spare = IntStream.rangeClosed(1, (int) block.get("NCrv"))
                    .filter(k -> block.get(block.ofCurve(k, "ReadOnly", 0)) != 1)
                    .boxed()
                    .min(Comparator.comparing(k -> k == active))
                    .orElseThrow(
                            () -> new DeviceException("model " + block.model + " has no curve that may be written"));
            write(spare, settings);
            edit.verify();
            edit.set("ActCrv", spare);
        }
        edit.setIfThere(block.point("RvrtTms"), 0);
        edit.set("ModEna", 1);
    }

    private boolean holds(int curve, DeviceSettings settings) throws DeviceException {
        for (Map.Entry<Point, Double> each : values(curve, settings).entrySet()) {
            if (!Arrays.equals(edit.block().held(each.getKey()), edit.block().encode(each.getKey(), each.getValue()))) {
                return false;
            }
        }
        return true;
    }

    private void write(int curve, DeviceSettings settings) throws DeviceException {
        for (Map.Entry<Point, Double> each : values(curve, settings).entrySet()) {
            edit.set(each.getKey(), each.getValue());
        }
    }

    private Map<Point, Double> values(int number, DeviceSettings settings) throws DeviceException {
        Curve curve = Objects.requireNonNull(curveOf(settings));
        ModelBlock block = edit.block();
        if (!(block.get("NPt") >= curve.points().size()) || !(block.get("NCrv") >= number)) {
            throw new DeviceException("model " + block.model + " has too few curves or points");
        }
        double rating = reactive ? plate.kvar() : plate.kw();
        Map<Point, Double> values = new LinkedHashMap<>();
        values.put(block.ofCurve(number, "ActPt", 0), (double) curve.points().size());
        // Per cent of the most reactive or active power; the two generations number these differently.
        values.put(block.ofCurve(number, "DeptRef", 0), (reactive ? 1.0 : 0.0) + (modern ? 0 : 1));
        for (int k = 0; k < curve.points().size(); k++) {
            values.put(
                    block.ofCurve(number, modern ? "Pt.V" : "V1", k), plate.percentOfNominal(curve.vPu(k), baseVolts));
            values.put(
                    block.ofCurve(number, modern ? reactive ? "Pt.Var" : "Pt.W" : reactive ? "VAr1" : "W1", k),
                    InverterControls.percent(curve.power(k), rating));
        }
        Map<String, Double> optional = new TreeMap<>(Map.of(
                "RspTms",
                settings.responseSeconds(),
                "RmpTms",
                TO_95_PCT * settings.responseSeconds(),
                "RmpPt1Tms",
                TO_95_PCT * settings.responseSeconds(),
                "Pri",
                1.0,
                "VRef",
                100.0,
                "VRefAutoEna",
                0.0));
        optional.forEach((name, value) -> {
            if (block.knows("Crv." + name) && Double.isFinite(block.get(block.ofCurve(number, name, 0)))) {
                values.put(block.ofCurve(number, name, 0), value);
            }
        });
        return values;
    }
}
