package org.feedertwin.service.simulator.sunspec;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Curve;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.service.sunspec.ModelBlock;
import org.feedertwin.service.sunspec.Point;
import org.jspecify.annotations.Nullable;

/** An inverter or SVC of either generation, with its site's meter if it has one. It does what its registers say. */
final class SimulatedUnit {
    private static final int CURVES = 3;
    private static final int KNOTS = 4;

    private final RegisterImage image = new RegisterImage();
    private final Map<String, Instant> timers = new HashMap<>();
    private final boolean modern;
    private final double kw;
    private final double kvar;
    private final double baseVolts;
    private final double nominalVolts;
    private final int measures;
    private final int phases;

    /** Its nominal voltage is not the feeder's base, as a real one's seldom is. */
    SimulatedUnit(Device device, double baseVolts, boolean modern, boolean metered) {
        this.modern = modern;
        this.baseVolts = baseVolts;
        kw = device.solarKw();
        kvar = device.kvar();
        nominalVolts = Math.rint(0.96 * baseVolts);
        phases = device.connection().pairs().size() == 3 ? 3 : 1;
        measures = modern ? 701 : 100 + phases;
        int power = RegisterImage.scaleFor(2000 * device.kva());
        int volts = RegisterImage.scaleFor(1.3 * baseVolts);
        image.name(modern ? "Simulated 700" : "Simulated 100", device.id());
        ModelBlock measured = image.add(measures, 0);
        RegisterImage.set(measured, modern ? "W_SF Var_SF" : "W_SF VAr_SF", power);
        RegisterImage.set(measured, "V_SF", volts);
        if (modern) {
            RegisterImage.set(measured, "ACType", phases - 1);
        }
        rate(image.add(modern ? 702 : 120, 0), device.kva(), power, volts);
        addControls();
        if (metered) {
            ModelBlock meter = image.add(200 + phases, 0);
            RegisterImage.set(meter, "W_SF VAR_SF", power + 1);
            RegisterImage.set(meter, "V_SF", volts);
        }
        measure(0, 0, baseVolts, 0, 0);
    }

    private void rate(ModelBlock ratings, double kva, int power, int volts) {
        ModelBlock settings = modern ? ratings : image.add(121, 0);
        RegisterImage.set(ratings, modern ? "W_SF VA_SF Var_SF" : "WRtg_SF VARtg_SF VArRtg_SF", power);
        RegisterImage.set(settings, modern ? "V_SF" : "VRef_SF", volts);
        RegisterImage.set(ratings, modern ? "WMaxRtg" : "WRtg", 1000 * kw);
        RegisterImage.set(ratings, modern ? "VAMaxRtg" : "VARtg", 1000 * kva);
        RegisterImage.set(ratings, modern ? "VarMaxInjRtg" : "VArRtgQ1", 1000 * kvar);
        RegisterImage.set(settings, modern ? "VNomRtg" : "VRef", nominalVolts);
    }

    private void addControls() {
        ModelBlock controls = image.add(modern ? 704 : 123, 0);
        RegisterImage.set(controls, modern ? "WMaxLimPct_SF" : "WMaxLimPct_SF VArPct_SF", -2);
        RegisterImage.set(
                controls,
                modern
                        ? "VarSet_SF WMaxLimPctEna WMaxLimPct WMaxLimPctRvrt WMaxLimPctEnaRvrt WMaxLimPctRvrtTms VarSetEna VarSetMod VarSetPri VarSet VarSetRvrt VarSetEnaRvrt VarSetRvrtTms"
                        : "WMaxLimPct WMaxLimPct_RvrtTms WMaxLim_Ena VArMaxPct VArPct_RvrtTms VArPct_Mod VArPct_Ena",
                0);
        for (int model : modern ? List.of(705, 706) : List.of(126, 132)) {
            ModelBlock curves = image.add(
                    model,
                    CURVES
                            * (Objects.requireNonNull(Point.of(model).get("Crv.end"))
                                            .offset()
                                    + (modern ? 2 * KNOTS : 0)));
            RegisterImage.set(curves, "V_SF DeptRef_SF", -2);
            RegisterImage.set(curves, "NCrv", CURVES);
            RegisterImage.set(curves, "NPt", KNOTS);
            RegisterImage.set(curves, modern ? "RspTms_SF Ena AdptCrvReq RvrtTms RvrtCrv" : "ActCrv ModEna RvrtTms", 0);
        }
    }

    /** @param importKw and {@code importKvar}: at its site's meter */
    synchronized void measure(double nowKw, double nowKvar, double volts, double importKw, double importKvar) {
        ModelBlock measured = image.block(measures);
        RegisterImage.set(measured, "W", 1000 * nowKw);
        RegisterImage.set(measured, modern ? "Var" : "VAr", 1000 * nowKvar);
        RegisterImage.set(measured, modern ? "LNV" : phases == 3 ? "PhVphA PhVphB PhVphC" : "PhVphA", volts);
        if (image.has(200 + phases)) {
            ModelBlock meter = image.block(200 + phases);
            RegisterImage.set(meter, "W", 1000 * importKw);
            RegisterImage.set(meter, "VAR", 1000 * importKvar);
            RegisterImage.set(meter, "PhV", volts);
        }
    }

    synchronized Optional<int[]> read(int address, int count, Instant time) {
        revert(time);
        return image.read(address, count);
    }

    synchronized boolean write(int address, int[] values, Instant time) {
        revert(time);
        Optional<RegisterImage.Written> written = image.write(address, values);
        written.filter(each -> modern).ifPresent(each -> {
            if (each.isAt("AdptCrvReq")) {
                adopt(each.block(), values[0]);
            }
            Stream.of("WMaxLimPctRvrtTms", "VarSetRvrtTms", "RvrtTms")
                    .filter(each::isAt)
                    .forEach(name -> timers.put(
                            each.block().model + name,
                            each.block().get(name) > 0
                                    ? time.plusSeconds((long) each.block().get(name))
                                    : Instant.MAX));
        });
        return written.isPresent();
    }

    private static void adopt(ModelBlock curves, int curve) {
        int first = curves.ofCurve(1, "ActPt", 0).offset();
        int length = curves.ofCurve(2, "ActPt", 0).offset() - first;
        boolean exists = curve >= 2 && curve <= CURVES;
        if (exists) {
            System.arraycopy(curves.registers, first + (curve - 1) * length, curves.registers, first, length);
        }
        RegisterImage.set(curves, "AdptCrvRslt", exists ? 1 : 2);
    }

    private void revert(Instant time) {
        Predicate<String> ranOut =
                timer -> !time.isBefore(timers.getOrDefault(timer, Instant.MAX)) && timers.remove(timer) != null;
        for (String function : List.of("WMaxLimPct", "VarSet")) {
            if (ranOut.test(704 + function + "RvrtTms")) {
                ModelBlock controls = image.block(704);
                RegisterImage.set(controls, function, controls.get(function + "Rvrt"));
                RegisterImage.set(controls, function + "Ena", controls.get(function + "EnaRvrt"));
            }
        }
        Stream.of(705, 706)
                .filter(model -> ranOut.test(model + "RvrtTms"))
                .map(image::block)
                .forEach(curves -> adopt(curves, (int) curves.get("RvrtCrv")));
    }

    synchronized DeviceSettings settings(Instant time) {
        revert(time);
        ModelBlock controls = image.block(modern ? 704 : 123);
        boolean limited = controls.first("WMaxLimPctEna", "WMaxLim_Ena") == 1;
        boolean fixed = controls.first("VarSetEna", "VArPct_Ena") == 1;
        return new DeviceSettings(
                limited ? kw * controls.get("WMaxLimPct") / 100 : null,
                null,
                fixed ? modern ? controls.get("VarSet") / 1000 : kvar * controls.get("VArMaxPct") / 100 : null,
                curve(modern ? 706 : 132, modern ? "Pt.W" : "W1", kw),
                curve(modern ? 705 : 126, modern ? "Pt.Var" : "VAr1", kvar),
                null);
    }

    private @Nullable Curve curve(int model, String power, double rating) {
        ModelBlock curves = image.block(model);
        int active = modern ? 1 : (int) curves.get("ActCrv");
        return curves.first("Ena", "ModEna") != 1 || active == 0
                ? null
                : Curve.of(IntStream.range(0, (int) curves.get(curves.ofCurve(active, "ActPt", 0)))
                        .boxed()
                        .flatMapToDouble(k -> DoubleStream.of(
                                curves.get(curves.ofCurve(active, modern ? "Pt.V" : "V1", k))
                                        / 100
                                        * nominalVolts
                                        / baseVolts,
                                curves.get(curves.ofCurve(active, power, k)) / 100 * rating))
                        .toArray());
    }
}
