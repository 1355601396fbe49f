package org.feedertwin.simulation;

import java.util.List;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.TwinSettings;

/** @param fixedLimit the share of each inverter's rating that {@link Policy#FIXED_LIMIT} allows */
public record ReplaySettings(List<Policy> policies, PlantSettings plant, TwinSettings twin, double fixedLimit) {

    public static final ReplaySettings DEFAULT =
            new ReplaySettings(List.of(Policy.values()), PlantSettings.PERFECT, TwinSettings.DEFAULT, 0.4);

    public ReplaySettings {
        policies = policies.stream().distinct().toList();
        if (policies.isEmpty()) {
            throw new IllegalArgumentException("a replay needs a policy");
        }
        if (!(fixedLimit >= 0 && fixedLimit <= 1)) {
            throw new IllegalArgumentException(
                    "the fixed limit is a share of the rating, from 0 to 1, not " + fixedLimit);
        }
    }

    public ReplaySettings withPolicies(List<Policy> changed) {
        return new ReplaySettings(changed, plant, twin, fixedLimit);
    }

    public ReplaySettings withPlant(PlantSettings changed) {
        return new ReplaySettings(policies, changed, twin, fixedLimit);
    }

    public ReplaySettings withTwin(TwinSettings changed) {
        return new ReplaySettings(policies, plant, changed, fixedLimit);
    }

    public ReplaySettings withFixedLimit(double changed) {
        return new ReplaySettings(policies, plant, twin, changed);
    }
}
