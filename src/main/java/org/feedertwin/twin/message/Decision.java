package org.feedertwin.twin.message;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The summary of one decision. Its figures are the twin's expectation, and are null only where the power flow diverged.
 *
 * @param solveMs zero until the host, which has the clock, fills it in
 */
public record Decision(
        long sequence,
        Instant validFrom,
        Instant validUntil,
        Mode mode,
        Status status,
        @Nullable Double vMinPu,
        @Nullable Double vMaxPu,
        @Nullable Double curtailedKw,
        @Nullable Double lossKw,
        double solveMs,
        List<Alarm> alarms) {

    public enum Status {
        /** The limits hold across the forecast, at the least cost. */
        OPTIMAL,
        /** The limits hold, but with less than the whole allowance, or the optimiser stopped short of the least cost. */
        FEASIBLE,
        /** No setpoints hold the limits at the forecast loads under every sun; these come closest. */
        LIMITS_VIOLATED,
        /** The commands are the fallbacks. */
        FALLBACK
    }

    public Decision {
        alarms = List.copyOf(alarms);
    }

    public Decision withSolveMs(double measured) {
        return new Decision(
                sequence, validFrom, validUntil, mode, status, vMinPu, vMaxPu, curtailedKw, lossKw, measured, alarms);
    }

    public Decision withAlarms(List<Alarm> changed) {
        return new Decision(
                sequence, validFrom, validUntil, mode, status, vMinPu, vMaxPu, curtailedKw, lossKw, solveMs, changed);
    }
}
