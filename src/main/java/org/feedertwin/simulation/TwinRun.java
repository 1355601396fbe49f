package org.feedertwin.simulation;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Delivery;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantStep;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Reading;

/** The twin and the plant, joined by messages under a simulated clock. */
final class TwinRun implements PolicyRun {

    private final Twin twin;
    private final Plant plant;
    private final Duration length;
    private final NavigableMap<Instant, List<Reading>> arrivals = new TreeMap<>();
    private TwinState state = TwinState.INITIAL;
    private Instant now = Instant.MIN;

    TwinRun(Feeder feeder, ReplaySettings settings) {
        twin = new Twin(feeder, settings.twin());
        plant = new Plant(feeder, settings.plant(), settings.window());
        length = feeder.rules().interval();
    }

    @Override
    public IntervalResult run(Recording.Interval interval) {
        Instant start = interval.start();
        if (state.decision() == null) {
            apply(new Event.Start(start, start));
        }
        // The twin's grace time is well within half an interval, and the plant has not yet been shown this one.
        advance(start, start.plus(length.dividedBy(2)));
        PlantStep step = plant.run(interval);
        for (Delivery delivery : step.deliveries()) {
            arrivals.computeIfAbsent(start.plus(length).plus(delivery.delay()), time -> new ArrayList<>())
                    .add(delivery.reading());
        }
        return step.result();
    }

    /** Gives the twin its readings and ticks in time order. A gap in the recording passes in one tick. */
    private void advance(Instant start, Instant until) {
        Instant ticked = Instant.MIN;
        while (true) {
            Instant arrival = arrivals.isEmpty() ? Instant.MAX : arrivals.firstKey();
            Instant due = twin.nextTick(state).orElse(Instant.MAX);
            Instant tick = latest(latest(due, now), start.minus(length));
            if (!tick.isAfter(ticked)) {
                tick = Instant.MAX;
            }
            if (arrival.isBefore(until) && !arrival.isAfter(tick)) {
                apply(new Event.Readings(arrival, arrivals.pollFirstEntry().getValue()));
            } else if (tick.isBefore(until)) {
                ticked = tick;
                apply(new Event.Tick(tick));
            } else {
                return;
            }
        }
    }

    private static Instant latest(Instant a, Instant b) {
        return a.isAfter(b) ? a : b;
    }

    private void apply(Event event) {
        now = event.now();
        Step step = twin.step(state, event);
        state = step.state();
        for (Outcome outcome : step.outcomes()) {
            outcome.commands().forEach(plant::accept);
        }
    }
}
