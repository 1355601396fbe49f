package org.feedertwin.service.simulator;

import java.time.Duration;
import org.feedertwin.twin.TwinSettings;
import org.jspecify.annotations.Nullable;

/**
 * How fast a simulation runs.
 *
 * @param speed simulated seconds a second under the event clock; zero for as fast as the twin answers
 * @param patience how long to wait for each decision; null to wait only for a twin that has shown itself
 */
public record Pace(
        TwinSettings.Clock clock, double speed, @Nullable Duration patience) {
    /** A day in a minute. */
    public static final double USUAL_SPEED = 1440;
}
