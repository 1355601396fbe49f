package org.feedertwin.service.host;

import java.time.Duration;
import java.util.stream.Stream;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/** How long a solve lets later ones go before it, which is in proportion to the voltage headroom of its feeder's last decision. */
final class Urgency {
    /** Longer than a large fleet's readings take to arrive, and half of the time for which commands overlap. */
    static final Duration MOST_PATIENCE = Duration.ofMinutes(5);

    private static final double AMPLE_HEADROOM_PU = 0.05;
    private static final double ROUNDING_KW = 1e-3;

    private Urgency() {}

    static Duration patience(VoltageLimits limits, @Nullable Decision last, Event event) {
        if (last == null || event instanceof Event.Act) {
            return Duration.ZERO;
        }
        double share = Math.max(0, Math.min(1, headroomPu(limits, last) / AMPLE_HEADROOM_PU));
        return Duration.ofMillis(Math.round(share * MOST_PATIENCE.toMillis()));
    }

    /** A decision does not say where its extremes are, so the narrowest band counts. One that curtails is at a limit, perhaps a rating. */
    private static double headroomPu(VoltageLimits limits, Decision last) {
        Double lowestPu = last.vMinPu();
        Double highestPu = last.vMaxPu();
        Double curtailedKw = last.curtailedKw();
        if (last.status() != Decision.Status.OPTIMAL
                || lowestPu == null
                || highestPu == null
                || curtailedKw == null
                || curtailedKw > ROUNDING_KW) {
            return 0;
        }
        return Stream.concat(Stream.of(limits.general()), limits.byBus().values().stream())
                .mapToDouble(band -> Math.min(band.maxPu() - highestPu, lowestPu - band.minPu()))
                .min()
                .orElseThrow();
    }
}
