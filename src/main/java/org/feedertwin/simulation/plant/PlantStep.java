package org.feedertwin.simulation.plant;

import java.util.List;

/**
 * One interval of a plant.
 *
 * @param result the truth, which the twin must not see
 * @param deliveries what the twin will hear of it, soonest first
 */
public record PlantStep(IntervalResult result, List<Delivery> deliveries) {

    public PlantStep {
        deliveries = List.copyOf(deliveries);
    }
}
