package org.feedertwin.twin.estimate;

import java.time.Instant;
import java.util.List;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/**
 * What the twin keeps beside its forecasts and its calibration.
 *
 * @param phases the evidence on each customer's phase
 * @param left the last commands before shadow mode, whose fallbacks the devices keep to
 * @param alerted the end of the last reading that led to a decision within its interval
 */
public record Records(
        FallbackBasis fallbackBasis,
        List<PhaseEvidence> phases,
        List<Command> left,
        @Nullable Instant alerted) {

    public static final Records NONE = new Records(FallbackBasis.NONE, List.of(), List.of(), null);

    public Records {
        phases = List.copyOf(phases);
        left = List.copyOf(left);
    }
}
