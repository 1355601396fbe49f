package org.feedertwin.simulation;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.simulation.plant.Stepper;
import org.feedertwin.twin.TwinSettings;

/**
 * @param fixedLimit the share of each inverter's rating that {@link Policy#FIXED_LIMIT} allows
 * @param window over which limits are judged, where the recording is finer than the interval
 */
public record ReplaySettings(
        List<Policy> policies, PlantSettings plant, TwinSettings twin, double fixedLimit, Duration window) {

    /** Without {@link Policy#TUNED_LOCAL}, whose search replays the recording many times. */
    public static final ReplaySettings DEFAULT = new ReplaySettings(
            List.copyOf(EnumSet.range(Policy.TWIN, Policy.HINDSIGHT)),
            PlantSettings.PERFECT,
            TwinSettings.DEFAULT,
            0.4);

    public ReplaySettings {
        policies = policies.stream().distinct().toList();
        if (policies.isEmpty()) {
            throw new IllegalArgumentException("a replay needs a policy");
        }
        if (!(fixedLimit >= 0 && fixedLimit <= 1)) {
            throw new IllegalArgumentException(
                    "the fixed limit is a share of the rating, from 0 to 1, not " + fixedLimit);
        }
        if (window.toSeconds() <= 0
                || window.toNanosPart() != 0
                || Duration.ofHours(1).toSeconds() % window.toSeconds() != 0) {
            throw new IllegalArgumentException("the judged window must divide an hour, as 1, 10 or 60 minutes do");
        }
    }

    public ReplaySettings(List<Policy> policies, PlantSettings plant, TwinSettings twin, double fixedLimit) {
        this(policies, plant, twin, fixedLimit, Stepper.DEFAULT_WINDOW);
    }

    public ReplaySettings withWindow(Duration changed) {
        return new ReplaySettings(policies, plant, twin, fixedLimit, changed);
    }

    public ReplaySettings withPolicies(List<Policy> changed) {
        return new ReplaySettings(changed, plant, twin, fixedLimit, window);
    }

    public ReplaySettings withPlant(PlantSettings changed) {
        return new ReplaySettings(policies, changed, twin, fixedLimit, window);
    }

    public ReplaySettings withTwin(TwinSettings changed) {
        return new ReplaySettings(policies, plant, changed, fixedLimit, window);
    }

    public ReplaySettings withFixedLimit(double changed) {
        return new ReplaySettings(policies, plant, twin, changed, window);
    }
}
