package org.feedertwin.service.simulator;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Delivery;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.simulation.plant.PlantStep;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/** One plant, the readings that it has yet to deliver, and how far its twin has answered. */
final class SimulatedFeeder {
    private final Feeder feeder;
    private final Plant plant;
    private final NavigableMap<Instant, List<Reading>> underWay = new TreeMap<>();
    private final Map<String, Instant> commanded = new ConcurrentHashMap<>();
    private volatile @Nullable Decision decision;
    private volatile Instant horizon = Instant.MAX;
    private volatile @Nullable Instant beyondHorizon;

    SimulatedFeeder(Feeder feeder, PlantSettings settings) {
        this.feeder = feeder;
        plant = new Plant(feeder, settings);
    }

    /** No answer to this run can be for a later interval; one that is, the broker has retained from another run. */
    void expectUpTo(Instant start) {
        horizon = start;
    }

    /** The interval of the last decision that was passed over as being from another run. */
    Optional<Instant> beyondHorizon() {
        return Optional.ofNullable(beyondHorizon);
    }

    void hear(Command command) {
        if (!command.validFrom().isAfter(horizon) && plant.accept(command)) {
            commanded.put(command.device(), command.validFrom());
        }
    }

    /** Returns whether it answers this run. */
    boolean hear(Decision latest) {
        if (latest.validFrom().isAfter(horizon)) {
            beyondHorizon = latest.validFrom();
            return false;
        }
        decision = latest;
        return true;
    }

    /** Whether the decision for this interval, or a later one, has come with all of its commands. */
    boolean isCommandedFor(Instant start) {
        Decision latest = decision;
        return latest != null
                && !latest.validFrom().isBefore(start)
                && (latest.mode() == Mode.SHADOW
                        || commanded.values().stream()
                                        .filter(from -> !from.isBefore(start))
                                        .count()
                                == feeder.commandedNames().size());
    }

    IntervalResult run(Recording.Interval interval, @Nullable PortedDevices ports) {
        PlantStep step = ports == null ? plant.run(interval) : plant.run(interval, ports);
        Instant end = interval.start().plus(feeder.rules().interval());
        for (Delivery delivery : step.deliveries()) {
            underWay.computeIfAbsent(end.plus(delivery.delay()), time -> new ArrayList<>())
                    .add(delivery.reading());
        }
        return step.result();
    }

    /** Takes the readings that have arrived by this time. */
    List<Reading> deliver(Instant time) {
        SortedMap<Instant, List<Reading>> due = underWay.headMap(time, true);
        List<Reading> readings = due.values().stream().flatMap(List::stream).toList();
        due.clear();
        return readings;
    }
}
