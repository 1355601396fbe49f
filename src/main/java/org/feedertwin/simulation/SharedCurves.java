package org.feedertwin.simulation;

import java.util.Locale;
import org.feedertwin.network.Curve;
import org.feedertwin.network.CurveRanges;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;

/**
 * One pair of curves for every device, as steep as IEEE 1547 allows. Volt-watt falls from the rating to nothing.
 * Volt-var reaches the device's whole reactive power either way, and injects along the standard's default slope.
 *
 * @param voltVarPu where it begins to absorb
 * @param voltWattPu where it begins to curtail
 */
public record SharedCurves(double voltVarPu, double voltWattPu) {

    private static final double INJECTS_FROM_PU = 0.98;
    private static final double INJECTS_FULLY_PU = 0.92;

    public double voltVarEndPu() {
        return voltVarPu + CurveRanges.VOLT_VAR_WIDTH_PU;
    }

    public double voltWattEndPu() {
        return voltWattPu + CurveRanges.VOLT_WATT_WIDTH_PU;
    }

    public DeviceSettings of(Device device) {
        double injectsFromPu = Math.max(INJECTS_FROM_PU, voltVarPu - 2 * CurveRanges.REFERENCE_REACH_PU);
        return DeviceSettings.FREE.withCurves(
                Curve.of(voltWattPu, device.solarKw(), voltWattEndPu(), 0),
                Curve.of(
                        INJECTS_FULLY_PU,
                        device.kvar(),
                        injectsFromPu,
                        0,
                        voltVarPu,
                        0,
                        voltVarEndPu(),
                        -device.kvar()));
    }

    public String describe() {
        return String.format(
                Locale.ROOT,
                "volt-var from %.3f to %.3f pu, volt-watt from %.3f to %.3f pu",
                voltVarPu,
                voltVarEndPu(),
                voltWattPu,
                voltWattEndPu());
    }
}
