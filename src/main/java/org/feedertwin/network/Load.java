package org.feedertwin.network;

/**
 * A consumer, as the network file models it. A reading replaces this model with constant power.
 *
 * @param ratedVolts across each pair of the connection; the response's one per unit
 * @param kvarPerKw the power factor that a reading without reactive power keeps
 */
public record Load(
        String name,
        Connection connection,
        double ratedVolts,
        double kw,
        double kvar,
        double kvarPerKw,
        VoltageResponse response) {

    public static Load constantPower(String name, Connection connection, double ratedVolts, double kw, double kvar) {
        return new Load(
                name, connection, ratedVolts, kw, kvar, kw == 0 ? 0 : kvar / kw, VoltageResponse.CONSTANT_POWER);
    }
}
