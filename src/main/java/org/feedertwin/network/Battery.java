package org.feedertwin.network;

import java.util.Objects;
import java.util.Set;

/**
 * A battery and its inverter. Its power is positive when it discharges.
 *
 * @param efficiency of a round trip, half of whose loss falls each way
 * @param reservePct the charge that it never goes below
 */
public record Battery(double kva, double kvar, double kwh, double efficiency, double reservePct) implements Resource {
    public static final double USUAL_EFFICIENCY = 0.9;
    public static final double USUAL_RESERVE_PCT = 10;
    private static final double OVERLOAD = 1.25;

    @Override
    public Device.Type type() {
        return Device.Type.BATTERY;
    }

    @Override
    public double solarKw() {
        return 0;
    }

    @Override
    public Set<Lever> levers() {
        return Set.of(Lever.SETPOINT, Lever.IMPORT_LIMIT, Lever.REACTIVE, Lever.CURVES);
    }

    @Override
    public Set<Lever> usualLevers() {
        return Set.of();
    }

    @Override
    public Capability capability(double availableKw) {
        return new Capability(-kva, kva, Math.min(kvar, kva), false, kva);
    }

    @Override
    public Capability plausibleOutput() {
        return new Capability(-OVERLOAD * kva, OVERLOAD * kva, OVERLOAD * kva, false, OVERLOAD * kva);
    }

    @Override
    public double askedKw(DeviceSettings settings, double sensedPu) {
        return Objects.requireNonNullElse(settings.pKw(), 0.0);
    }

    @Override
    public boolean servesSite(DeviceSettings settings) {
        return settings.pKw() == null;
    }

    public double oneWayEfficiency() {
        return Math.sqrt(efficiency);
    }

    public double reserveKwh() {
        return kwh * reservePct / 100;
    }

    /** Its charge once it has given this power for this long. */
    public double chargeAfter(double storedKwh, double pKw, double hours) {
        return storedKwh - hours * (pKw > 0 ? pKw / oneWayEfficiency() : pKw * oneWayEfficiency());
    }

    /** The most that it can draw throughout this time before it is full. */
    public double mostDrawKw(double storedKwh, double hours) {
        return Math.min(kva, Math.max(0, kwh - storedKwh) / oneWayEfficiency() / hours);
    }

    /** The most that it can give throughout this time before it is at its reserve. */
    public double mostGiveKw(double storedKwh, double hours) {
        return Math.min(kva, Math.max(0, storedKwh - reserveKwh()) * oneWayEfficiency() / hours);
    }
}
