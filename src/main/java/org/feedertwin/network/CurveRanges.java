package org.feedertwin.network;

import java.util.Optional;
import java.util.stream.IntStream;

/** The ranges of IEEE 1547-2018 within which a certified inverter takes its curves. */
public final class CurveRanges {
    public static final double VOLT_WATT_EARLIEST_PU = 1.05;
    public static final double VOLT_WATT_LATEST_PU = 1.09;
    public static final double VOLT_WATT_END_PU = 1.10;
    public static final double VOLT_WATT_WIDTH_PU = 0.01;
    public static final double VOLT_VAR_WIDTH_PU = 0.02;
    public static final double REFERENCE_LOWEST_PU = 0.95;
    public static final double REFERENCE_HIGHEST_PU = 1.05;

    /** How far each inner point of volt-var may lie from the reference. */
    public static final double REFERENCE_REACH_PU = 0.03;

    public static final double RESPONSE_FASTEST_S = 1;
    public static final double RESPONSE_SLOWEST_S = 60;

    /** Decimal voltages are not exact in binary, so that 1.06 − 1.05 falls short of 0.01. */
    private static final double ROUNDING_PU = 1e-9;

    private CurveRanges() {}

    /** On the standard's default voltages. */
    static Curve flatVoltWatt(double kw) {
        return Curve.of(1.06, kw, VOLT_WATT_END_PU, kw);
    }

    static Curve flatVoltVar(double kvar) {
        return Curve.of(0.92, kvar, 0.98, kvar, 1.02, kvar, 1.08, kvar);
    }

    /** The first range that these settings break, in words for the user. */
    public static Optional<String> fault(DeviceSettings settings) {
        return Optional.ofNullable(settings.voltWatt())
                .flatMap(CurveRanges::voltWattFault)
                .or(() -> Optional.ofNullable(settings.voltVar()).flatMap(CurveRanges::voltVarFault))
                .or(() -> Optional.ofNullable(settings.responseS())
                        .filter(seconds -> !(seconds >= RESPONSE_FASTEST_S && seconds <= RESPONSE_SLOWEST_S))
                        .map(seconds -> "response_s is " + seconds + ", but must be from 1 to 60"));
    }

    private static Optional<String> voltWattFault(Curve curve) {
        if (curve.points().size() != 2) {
            return Optional.of(
                    "volt_watt must have two points, not " + curve.points().size());
        }
        if (!within(curve.vPu(0), VOLT_WATT_EARLIEST_PU, VOLT_WATT_LATEST_PU)) {
            return Optional.of("volt_watt starts at " + curve.vPu(0) + " pu, but must start from 1.05 to 1.09");
        }
        if (!within(curve.vPu(1), curve.vPu(0) + VOLT_WATT_WIDTH_PU, VOLT_WATT_END_PU)) {
            return Optional.of("volt_watt ends at " + curve.vPu(1)
                    + " pu, but must end at least 0.01 pu after its start, and by 1.10");
        }
        return rises(curve) || curve.power(1) < 0
                ? Optional.of("volt_watt must not rise, nor fall below 0 kW")
                : Optional.empty();
    }

    private static Optional<String> voltVarFault(Curve curve) {
        if (curve.points().size() != 4) {
            return Optional.of(
                    "volt_var must have four points, not " + curve.points().size());
        }
        if (Math.min(curve.vPu(1) - curve.vPu(0), curve.vPu(3) - curve.vPu(2)) < VOLT_VAR_WIDTH_PU - ROUNDING_PU) {
            return Optional.of("each slope of volt_var must be at least 0.02 pu wide");
        }
        double lowest = Math.max(REFERENCE_LOWEST_PU, Math.max(curve.vPu(1), curve.vPu(2) - REFERENCE_REACH_PU));
        double highest = Math.min(REFERENCE_HIGHEST_PU, Math.min(curve.vPu(2), curve.vPu(1) + REFERENCE_REACH_PU));
        if (lowest > highest + ROUNDING_PU) {
            return Optional.of("volt_var's inner points are at " + curve.vPu(1) + " and " + curve.vPu(2)
                    + " pu, but must lie on either side of a reference from 0.95 to 1.05, and within 0.03 of it");
        }
        return rises(curve) ? Optional.of("volt_var must not rise") : Optional.empty();
    }

    private static boolean within(double pu, double least, double most) {
        return pu >= least - ROUNDING_PU && pu <= most + ROUNDING_PU;
    }

    private static boolean rises(Curve curve) {
        return IntStream.range(1, curve.points().size()).anyMatch(k -> curve.power(k) > curve.power(k - 1));
    }
}
