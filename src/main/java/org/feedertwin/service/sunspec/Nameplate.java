package org.feedertwin.service.sunspec;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.feedertwin.network.Lever;

/**
 * What a device says of itself. A figure that it does not give is NaN.
 *
 * @param kw and {@code kvar}: what its percentages refer to
 * @param nominalVolts likewise, for its curves
 * @param reverts whether it can go to a fallback by itself
 */
public record Nameplate(
        String maker,
        String model,
        String serial,
        double kva,
        double kw,
        double kvar,
        double nominalVolts,
        int phases,
        Set<Lever> accepts,
        boolean reverts) {
    public static Nameplate of(ModelChain chain) throws DeviceException {
        ModelBlock common = read(chain, 1);
        ModelBlock capacity = read(chain, 702);
        ModelBlock ratings = read(chain, 120);
        ModelBlock settings = read(chain, 121);
        double kw = either(capacity.first("WMax", "WMaxRtg"), settings.get("WMax"), ratings.get("WRtg")) / 1000;
        double kvar =
                either(capacity.first("VarMaxInj", "VarMaxInjRtg"), settings.get("VArMaxQ1"), ratings.get("VArRtgQ1"))
                        / 1000;
        double volts = either(capacity.first("VNom", "VNomRtg"), settings.get("VRef"));
        boolean modern = chain.has(704);
        ModelBlock controls = read(chain, modern ? 704 : 123);
        Set<Lever> accepts = EnumSet.noneOf(Lever.class);
        if (kw > 0 && Double.isFinite(controls.get("WMaxLimPct_SF"))) {
            accepts.add(Lever.LIMIT);
        }
        if (kvar > 0 && Double.isFinite(controls.first("VarSet_SF", "VArPct_SF"))) {
            accepts.add(Lever.REACTIVE);
        }
        if (volts > 0 && chain.has(modern ? 705 : 126) && (kw == 0 || chain.has(modern ? 706 : 132))) {
            accepts.add(Lever.CURVES);
        }
        int phases = chain.has(701)
                ? (int) either(chain.read(701).get("ACType"), 0) + 1
                : chain.firstOf(101, 102, 103, 111, 112, 113).orElse(1) % 10;
        return new Nameplate(
                common.text("Mn"),
                common.text("Md"),
                common.text("SN"),
                either(capacity.get("VAMaxRtg") / 1000, ratings.get("VARtg") / 1000, kw),
                kw,
                kvar,
                volts,
                phases,
                Collections.unmodifiableSet(accepts),
                modern && Double.isFinite(controls.get("WMaxLimPctRvrtTms")));
    }

    private static ModelBlock read(ModelChain chain, int model) throws DeviceException {
        return chain.has(model) ? chain.read(model) : new ModelBlock(model, new int[0]);
    }

    private static double either(double... figures) {
        return DoubleStream.of(figures).filter(Double::isFinite).findFirst().orElse(Double.NaN);
    }

    /** A three-phase device may state its nominal voltage between phases, while the feeder's base is to neutral. */
    double percentOfNominal(double pu, double baseVolts) {
        return 100
                * pu
                * baseVolts
                / (phases == 3 && nominalVolts > 1.5 * baseVolts ? nominalVolts / Math.sqrt(3) : nominalVolts);
    }
}
