package org.feedertwin.format.opendss.circuit;

import java.util.List;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Generator;
import org.feedertwin.network.GeneratorResponse;
import org.feedertwin.network.GeneratorResponse.Model;
import org.jspecify.annotations.Nullable;

/** What a PVSystem and a Storage share: a reactive power, and limits that decide what gives way. */
abstract class InverterProperties extends Converter {
    private static final int USER_WRITTEN = 3;

    double kva;
    double cutOutPercent;
    private @Nullable CurveDefinition efficiency;
    private double powerFactor = 1;

    /** NaN while it runs at a power factor. */
    private double requestedKvar = Double.NaN;

    /** NaN until stated, when they follow the rating. */
    private double maxInjectedKvar = Double.NaN;

    private double maxAbsorbedKvar = Double.NaN;
    private double noKvarBelowPercent;
    private double fullKvarAbovePercent;
    private boolean activePriority;
    private boolean powerFactorPriority;
    private boolean reactiveFollowsInverter;
    private boolean limitsCurrent;
    private int model = 1;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "pf" -> {
                powerFactor = value.powerFactor();
                requestedKvar = Double.NaN;
            }
            case "kvar" -> requestedKvar = value.number();
            case "kva" -> kva = value.positive();
            case "%cutout" -> cutOutPercent = value.number();
            case "effcurve" -> efficiency = (CurveDefinition) circuit.find(Kind.XYCURVE, value.word());
            case "kvarmax", "kvarlimit" -> maxInjectedKvar = Math.abs(value.number());
            case "kvarmaxabs" -> maxAbsorbedKvar = Math.abs(value.number());
            case "%pminnovars" -> noKvarBelowPercent = value.number();
            case "%pminkvarmax" -> fullKvarAbovePercent = value.number();
            case "wattpriority" -> activePriority = value.isYes();
            case "pfpriority" -> powerFactorPriority = value.isYes();
            case "varfollowinverter" -> reactiveFollowsInverter = value.isYes();
            case "limitcurrent" -> limitsCurrent = value.isYes();
            case "model" -> model = value.integer(1, USER_WRITTEN);
            case "controlmode" -> {
                if (value.choice("gfl", "gfm") == 1) {
                    throw ScriptFault.unsupported("a grid-forming inverter");
                }
            }
            default -> super.set(property, value, circuit);
        }
    }

    final @Nullable CurveDefinition efficiencyCurve() {
        return efficiency;
    }

    final double efficiency(double directKw) {
        return efficiency == null ? 1 : efficiency.at(directKw / kva);
    }

    /** All that its reactive power depends on beside its active power, as shares of its rating. */
    final List<Object> reactiveSettings() {
        return List.of(
                powerFactor,
                (float) (requestedKvar / kva),
                (float) (maxKvar(true) / kva),
                (float) (maxKvar(false) / kva),
                noKvarBelowPercent,
                fullKvarAbovePercent,
                activePriority,
                powerFactorPriority,
                reactiveFollowsInverter);
    }

    final boolean hasActivePriority() {
        return activePriority;
    }

    final double maxKvar(boolean injected) {
        double limit = Double.isNaN(maxInjectedKvar) ? kva : maxInjectedKvar;
        return Math.min(kva, injected || Double.isNaN(maxAbsorbedKvar) ? limit : maxAbsorbedKvar);
    }

    /**
     * Its output when it would give this active power.
     *
     * @param ratedKw what the percentages of active power refer to
     */
    final Complex outputKva(double wantedKw, double ratedKw, boolean on) {
        double wantedKvar = Double.isNaN(requestedKvar) ? wantedKw * kvarPerKw(powerFactor) : requestedKvar;
        double percent = 100 * Math.abs(wantedKw) / ratedKw;
        double limit = maxKvar(wantedKvar > 0) * (percent < fullKvarAbovePercent ? percent / fullKvarAbovePercent : 1);
        if (percent < noKvarBelowPercent || (!on && reactiveFollowsInverter)) {
            wantedKvar = 0;
        }
        double kvar = Math.max(-limit, Math.min(limit, wantedKvar));
        double kw = powerFactorPriority && kvar != wantedKvar ? wantedKw * kvar / wantedKvar : wantedKw;
        double excess = Math.hypot(kw, kvar) / kva;
        if (excess > 1 && powerFactorPriority) {
            kw /= excess;
            kvar /= excess;
        } else if (excess > 1 && activePriority) {
            kw = Math.max(-kva, Math.min(kva, kw));
            kvar = Math.copySign(Math.sqrt(kva * kva - kw * kw), kvar);
        } else if (excess > 1) {
            kw = Math.copySign(Math.sqrt(kva * kva - kvar * kvar), kw);
        }
        return new Complex(kw, kvar);
    }

    final Generator build(String id, double wantedKw, double ratedKw, boolean on) {
        if (model == USER_WRITTEN) {
            throw ScriptFault.unsupported("a user-written model");
        }
        Complex output = outputKva(wantedKw, ratedKw, on).times(liveShare());
        Model response = model == 2 ? Model.IMPEDANCE : limitsCurrent ? Model.CURRENT_LIMITED : Model.CONSTANT_POWER;
        return new Generator(
                id,
                connection(),
                ratedVolts(),
                output.re(),
                output.im(),
                new GeneratorResponse(response, minPu, maxPu),
                null);
    }
}
