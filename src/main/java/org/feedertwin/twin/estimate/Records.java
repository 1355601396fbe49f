package org.feedertwin.twin.estimate;

import java.time.Instant;
import java.util.List;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/**
 * What the twin keeps beside its forecasts and its calibration.
 *
 * @param phases the evidence on each customer's phase
 * @param meters the evidence on each meter
 * @param left the last commands before shadow mode, whose fallbacks the devices keep to
 * @param withheld the commands that shadow mode last kept back
 * @param alerted the end of the last reading that led to a decision within its interval
 * @param accepted null before the first decision
 */
public record Records(
        FallbackBasis fallbackBasis,
        List<PhaseEvidence> phases,
        List<MeterEvidence> meters,
        List<Command> left,
        List<Command> withheld,
        @Nullable Instant alerted,
        @Nullable AcceptedRules accepted) {
    public static final Records NONE =
            new Records(FallbackBasis.NONE, List.of(), List.of(), List.of(), List.of(), null, null);

    public Records {
        phases = List.copyOf(phases);
        meters = List.copyOf(meters);
        left = List.copyOf(left);
        withheld = List.copyOf(withheld);
    }

    Records learnt(FallbackBasis basis, List<PhaseEvidence> ofPhases, List<MeterEvidence> ofMeters) {
        return new Records(basis, ofPhases, ofMeters, left, withheld, null, accepted);
    }

    /** With every customer where the file has it. */
    public Records withoutPhases() {
        return learnt(fallbackBasis, List.of(), meters);
    }

    Records alertedAt(Instant time) {
        return new Records(fallbackBasis, phases, meters, left, withheld, time, accepted);
    }

    public Records withCommands(List<Command> leftOnDevices, List<Command> keptBack) {
        return new Records(fallbackBasis, phases, meters, leftOnDevices, keptBack, alerted, accepted);
    }

    public Records accepting(AcceptedRules rules) {
        return new Records(fallbackBasis, phases, meters, left, withheld, alerted, rules);
    }
}
