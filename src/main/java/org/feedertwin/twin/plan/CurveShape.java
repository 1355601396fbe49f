package org.feedertwin.twin.plan;

import org.feedertwin.network.Curve;
import org.feedertwin.network.CurveRanges;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.twin.forecast.Smoothing;

/**
 * The widths of a feeder's curves and the time in which devices follow them, such that the loop settles.
 *
 * @param widening how many times wider than IEEE 1547's steepest the slopes are
 */
public record CurveShape(double widening, double responseS) {

    public static final CurveShape STEEPEST = new CurveShape(1, DeviceSettings.DEFAULT_RESPONSE_S);

    /** Voltages are sent to five decimals. Each range is kept by that much, so that no reader's rounding breaks it. */
    private static final double GRAIN_PU = 1e-5;

    /** Volt-var supports the voltage from this far above its lower limit, and does so fully from that far. */
    private static final double SUPPORT_FROM_PU = 0.03;

    private static final double SUPPORT_FULL_PU = 0.01;

    double voltWattWidthPu() {
        return Math.min(
                widening * CurveRanges.VOLT_WATT_WIDTH_PU + GRAIN_PU,
                CurveRanges.VOLT_WATT_END_PU - CurveRanges.VOLT_WATT_EARLIEST_PU);
    }

    double voltVarWidthPu() {
        return widening * CurveRanges.VOLT_VAR_WIDTH_PU + GRAIN_PU;
    }

    Curve voltWatt(double startPu, double topKw) {
        return Curve.of(
                rounded(startPu),
                topKw,
                Math.min(CurveRanges.VOLT_WATT_END_PU, rounded(rounded(startPu) + voltWattWidthPu())),
                0);
    }

    /** @param lowerLimitPu of the device's bus */
    Curve voltVar(double startPu, double lowerLimitPu, double supportKvar, double levelKvar, double absorbedKvar) {
        double start = rounded(startPu);
        double earliest = Math.max(
                start - 2 * CurveRanges.REFERENCE_REACH_PU,
                CurveRanges.REFERENCE_LOWEST_PU - CurveRanges.REFERENCE_REACH_PU);
        double latest = Math.min(start, CurveRanges.REFERENCE_HIGHEST_PU) - GRAIN_PU;
        double supports = rounded(Smoothing.clamp(lowerLimitPu + SUPPORT_FROM_PU, earliest + GRAIN_PU, latest));
        return Curve.of(
                rounded(Math.min(supports - voltVarWidthPu(), lowerLimitPu + SUPPORT_FULL_PU)),
                supportKvar,
                supports,
                levelKvar,
                start,
                levelKvar,
                rounded(start + voltVarWidthPu()),
                absorbedKvar);
    }

    static double earliestVoltVarPu() {
        return CurveRanges.REFERENCE_LOWEST_PU + GRAIN_PU;
    }

    static double latestVoltVarPu() {
        return CurveRanges.REFERENCE_HIGHEST_PU + CurveRanges.REFERENCE_REACH_PU - GRAIN_PU;
    }

    private static double rounded(double pu) {
        return Math.rint(pu * 1e5) / 1e5;
    }
}
