package org.feedertwin.network;

import org.jspecify.annotations.Nullable;

/**
 * The curves that a network file gives an inverter. It follows volt-watt always, and volt-var unless it is told a
 * reactive power.
 *
 * @param voltWatt in kW, or with {@code ofAvailable} as a share of the available power
 * @param voltVar in kvar, or with {@code ofHeadroom} as a share of what the rating leaves beside the active power
 */
public record InverterControl(
        @Nullable Curve voltWatt,
        boolean ofAvailable,
        @Nullable Curve voltVar,
        boolean ofHeadroom) {

    /** With the voltages of its curves times a factor. */
    public InverterControl rebased(double factor) {
        return new InverterControl(
                voltWatt == null ? null : voltWatt.scaled(factor, 1),
                ofAvailable,
                voltVar == null ? null : voltVar.scaled(factor, 1),
                ofHeadroom);
    }

    /** What a device is told, with what these curves ask at one voltage wherever it puts nothing in their place. */
    DeviceSettings beneath(DeviceSettings told, double kva, double availableKw, double sensedPu) {
        DeviceSettings settings = told;
        if (voltWatt != null && told.voltWatt() == null) {
            double kw = Math.max(0, voltWatt.at(sensedPu)) * (ofAvailable ? availableKw : 1);
            settings = told.withLimit(Math.min(kw, told.limitKw(sensedPu)));
        }
        if (voltVar == null || told.voltVar() != null || told.qKvar() != null) {
            return settings;
        }
        double kw = Math.min(availableKw, settings.limitKw(sensedPu));
        double kvar = voltVar.at(sensedPu);
        return settings.withReactive(
                ofHeadroom ? Math.max(-1, Math.min(1, kvar)) * Math.sqrt(Math.max(0, kva * kva - kw * kw)) : kvar);
    }
}
