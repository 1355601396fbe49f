package org.feedertwin.format.opendss.circuit;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Curve;
import org.feedertwin.network.InverterControl;
import org.jspecify.annotations.Nullable;

/** An InvControl in volt-var mode, volt-watt mode or both. What only governs how OpenDSS iterates is passed over. */
final class InverterControlDefinition extends Definition {

    private enum WattBase {
        AVAILABLE,
        PANELS,
        LIMITED_PANELS,
        RATING
    }

    /** Empty for every PVSystem. */
    private List<String> inverters = List.of();

    private boolean voltVar = true;
    private boolean voltWatt;
    private @Nullable CurveDefinition varCurve;
    private @Nullable CurveDefinition wattCurve;
    private boolean ofHeadroom = true;
    private WattBase wattBase = WattBase.PANELS;
    private boolean byOnePhase;

    /** By property. They are refused only if the control is in use. */
    private Map<String, String> unsupported = Map.of();

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "derlist", "pvsystemlist" ->
                inverters = value.items().stream().map(Value::word).toList();
            case "mode" -> {
                int mode = value.choice("voltvar", "voltwatt", "dynamicreaccurr", "wattpf", "wattvar", "avr", "gfm");
                voltVar = mode == 0;
                voltWatt = mode == 1;
                require(mode < 2, "mode", value);
            }
            case "combimode" -> {
                voltVar = true;
                voltWatt = true;
                require(value.choice("vv_vw", "vv_drc") == 0, "mode", value);
            }
            case "vvc_curve1" -> varCurve = (CurveDefinition) circuit.find(Kind.XYCURVE, value.word());
            case "voltwatt_curve" -> wattCurve = (CurveDefinition) circuit.find(Kind.XYCURVE, value.word());
            case "refreactivepower", "vv_refreactivepower" ->
                ofHeadroom = !value.word().startsWith("varm");
            case "voltwattyaxis" ->
                wattBase = WattBase.values()[value.choice("pavailablepu", "pmpppu", "pctpmpppu", "kvaratingpu")];
            case "monvoltagecalc" -> byOnePhase = !value.word().startsWith("a");
            case "voltage_curvex_ref" -> require(value.choice("rated", "avg", "ravg") == 0, property, value);
            case "hysteresis_offset", "controlmodel" -> require(value.number() == 0, property, value);
            case "monbus" -> require(value.items().isEmpty(), property, value);
            default -> {}
        }
    }

    private void require(boolean supported, String property, Value value) {
        Map<String, String> changed = new TreeMap<>(unsupported);
        changed.compute(property, (key, before) -> supported ? null : key + "=" + value.word());
        unsupported = changed;
    }

    /** The PVSystems that it controls. */
    List<PvDefinition> inverters(DssCircuit circuit) {
        if (!unsupported.isEmpty()) {
            throw ScriptFault.unsupported(String.join(", ", unsupported.values()));
        }
        Stream<Definition> named = inverters.isEmpty()
                ? Stream.concat(circuit.all(Kind.PVSYSTEM).stream(), circuit.all(Kind.STORAGE).stream())
                : inverters.stream()
                        .map(name -> name.matches("(pvsystem|storage)\\..*")
                                ? circuit.find(name)
                                : circuit.find(Kind.PVSYSTEM, name));
        return named.filter(unit -> unit.enabled)
                .map(unit -> {
                    if (unit instanceof PvDefinition inverter) {
                        return inverter;
                    }
                    throw ScriptFault.unsupported("control of " + unit.qualifiedName());
                })
                .toList();
    }

    /** With voltages in per unit of the inverter's own rating. */
    InverterControl curvesFor(PvDefinition inverter, DssCircuit circuit) {
        if (byOnePhase && inverter.phases > 1) {
            throw ScriptFault.unsupported("a monvoltagecalc other than avg, on an inverter of several phases,");
        }
        if (!ofHeadroom && inverter.hasActivePriority()) {
            circuit.notes.add(
                    "wattpriority",
                    where,
                    inverter.qualifiedName() + " follows its curves with priority for reactive power, not for watts");
        }
        double baseKw =
                switch (wattBase) {
                    case AVAILABLE -> 1;
                    case PANELS -> inverter.peakKw();
                    case LIMITED_PANELS -> inverter.limitedPeakKw();
                    case RATING -> inverter.kva;
                };
        return new InverterControl(
                voltWatt ? curve(wattCurve, "voltwatt_curve", y -> y * baseKw) : null,
                wattBase == WattBase.AVAILABLE,
                voltVar ? curve(varCurve, "vvc_curve1", y -> ofHeadroom ? y : y * inverter.maxKvar(y > 0)) : null,
                ofHeadroom);
    }

    private static Curve curve(@Nullable CurveDefinition stated, String property, DoubleUnaryOperator power) {
        if (stated == null) {
            throw new ScriptFault("its mode needs " + property);
        }
        return new Curve(stated.voltages()
                .mapToObj(pu -> new Curve.Knot(pu, power.applyAsDouble(stated.at(pu))))
                .toList());
    }
}
