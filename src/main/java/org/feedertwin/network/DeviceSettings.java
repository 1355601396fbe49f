package org.feedertwin.network;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a device is set to, by a command, a fallback or its installer. Null is "not set", and the lowest limit holds.
 *
 * @param exportLimitKw the most that its site may export, which the site's devices share
 * @param voltVar takes the place of {@code qKvar}
 * @param responseS the time in which it covers 90 % of a step along its curves
 * @param pKw a battery's setpoint, positive when it discharges
 * @param position a regulator's or a capacitor's, which takes nothing else
 */
public record DeviceSettings(
        @Nullable Double pLimitKw,
        @Nullable Double exportLimitKw,
        @Nullable Double qKvar,
        @Nullable Curve voltWatt,
        @Nullable Curve voltVar,
        @Nullable Double responseS,
        @Nullable Double pKw,
        @Nullable Double importLimitKw,
        @Nullable SwitchPosition position) {
    /** All the sun, and no reactive power. */
    public static final DeviceSettings FREE = new DeviceSettings(null, null, null, null, null, null);

    public static final double DEFAULT_RESPONSE_S = 10;

    /** An inverter's or an SVC's. */
    public DeviceSettings(
            @Nullable Double pLimitKw,
            @Nullable Double exportLimitKw,
            @Nullable Double qKvar,
            @Nullable Curve voltWatt,
            @Nullable Curve voltVar,
            @Nullable Double responseS) {
        this(pLimitKw, exportLimitKw, qKvar, voltWatt, voltVar, responseS, null, null, null);
    }

    public static DeviceSettings of(SwitchPosition position) {
        return new DeviceSettings(null, null, null, null, null, null, null, null, position);
    }

    /** A limit, or null for none, and a reactive power. */
    public static DeviceSettings fixed(@Nullable Double pLimitKw, double qKvar) {
        return new DeviceSettings(pLimitKw, null, qKvar, null, null, null);
    }

    /** The most that its own limit and its curve allow at this voltage; infinite with neither. */
    public double limitKw(double sensedPu) {
        double limit = pLimitKw == null ? Double.POSITIVE_INFINITY : pLimitKw;
        return voltWatt == null ? limit : Math.min(limit, voltWatt.at(sensedPu));
    }

    /** The reactive power asked of it at this voltage. */
    public double reactiveKvar(double sensedPu) {
        return voltVar != null ? voltVar.at(sensedPu) : fixedKvar();
    }

    /** Zero where none is set. */
    public double fixedKvar() {
        return qKvar == null ? 0 : qKvar;
    }

    public double responseSeconds() {
        return Objects.requireNonNullElse(responseS, DEFAULT_RESPONSE_S);
    }

    public boolean hasCurves() {
        return voltWatt != null || voltVar != null;
    }

    public DeviceSettings withLimit(@Nullable Double kw) {
        return new DeviceSettings(kw, exportLimitKw, qKvar, voltWatt, voltVar, responseS, pKw, importLimitKw, position);
    }

    public DeviceSettings withExportLimit(@Nullable Double kw) {
        return new DeviceSettings(pLimitKw, kw, qKvar, voltWatt, voltVar, responseS, pKw, importLimitKw, position);
    }

    /** With a fixed reactive power, and so no volt-var curve. */
    public DeviceSettings withReactive(@Nullable Double kvar) {
        return new DeviceSettings(
                pLimitKw, exportLimitKw, kvar, voltWatt, null, responseS, pKw, importLimitKw, position);
    }

    public DeviceSettings withCurves(@Nullable Curve watt, @Nullable Curve reactive) {
        return new DeviceSettings(
                pLimitKw, exportLimitKw, qKvar, watt, reactive, responseS, pKw, importLimitKw, position);
    }

    public DeviceSettings withResponse(@Nullable Double seconds) {
        return new DeviceSettings(
                pLimitKw, exportLimitKw, qKvar, voltWatt, voltVar, seconds, pKw, importLimitKw, position);
    }

    /** Infinite where none is set. */
    public double mostImportKw() {
        return importLimitKw == null ? Double.POSITIVE_INFINITY : importLimitKw;
    }

    public DeviceSettings withSetpoint(@Nullable Double kw) {
        return new DeviceSettings(
                pLimitKw, exportLimitKw, qKvar, voltWatt, voltVar, responseS, kw, importLimitKw, position);
    }

    public DeviceSettings withImportLimit(@Nullable Double kw) {
        return new DeviceSettings(pLimitKw, exportLimitKw, qKvar, voltWatt, voltVar, responseS, pKw, kw, position);
    }
}
