package org.feedertwin.network;

import org.jspecify.annotations.Nullable;

/**
 * An inverter or a static var compensator that obeys commands.
 *
 * @param kvar the most reactive power; an SVC's is at one per unit, and varies with the square of the voltage
 * @param fallbackKw the user's limit for when no command is in force
 * @param stated what the network file says that it produces, which applies while it has no reading or setpoint
 */
public record Device(
        String id,
        Type type,
        Connection connection,
        double kva,
        double kvar,
        @Nullable Double fallbackKw,
        @Nullable Generator stated) {

    /** Below this share of its rating in available power, an inverter sleeps and gives no reactive power. */
    public static final double WAKE_SHARE = 0.05;

    public enum Type {
        PV,
        SVC
    }

    public static Device pv(String id, Connection connection, double kva, double kvar) {
        return new Device(id, Type.PV, connection, kva, kvar, null, null);
    }

    public static Device svc(String id, Connection connection, double kvar) {
        return new Device(id, Type.SVC, connection, kvar, kvar, null, null);
    }

    public boolean isPv() {
        return type == Type.PV;
    }

    /** The most reactive power of either sign, given the sun and the mean voltage of its phases. */
    public double reactiveLimitKvar(double availableKw, double voltagePu) {
        if (!isPv()) {
            return kvar * voltagePu * voltagePu;
        }
        return availableKw < WAKE_SHARE * kva ? 0 : Math.min(kvar, kva);
    }

    /** The most active power beside a reactive output, which has priority. */
    public double activeLimitKw(double availableKw, double qKvar) {
        return isPv() ? Math.max(0, Math.min(availableKw, Math.sqrt(Math.max(0, kva * kva - qKvar * qKvar)))) : 0;
    }
}
