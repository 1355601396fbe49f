package org.feedertwin.network;

import org.jspecify.annotations.Nullable;

/**
 * Generation or storage that takes no commands.
 *
 * @param ratedVolts across each pair of the connection; the response's one per unit
 * @param hold present when it varies its reactive power to hold a voltage
 */
public record Generator(
        String name,
        Connection connection,
        double ratedVolts,
        double kw,
        double kvar,
        VoltageResponse response,
        @Nullable Hold hold) {

    /** The mean voltage across the pairs, held while the reactive power is within its (possibly infinite) range. */
    public record Hold(double volts, double minKvar, double maxKvar) {}
}
