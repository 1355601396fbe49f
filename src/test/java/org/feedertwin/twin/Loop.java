package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Delivery;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.simulation.plant.PlantStep;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Reading;

/** A twin and a plant in closed loop, keeping everything that passes between them. */
final class Loop {
    final Twin twin;
    final List<Outcome> outcomes = new ArrayList<>();
    final List<IntervalResult> results = new ArrayList<>();
    TwinState state = TwinState.INITIAL;

    private final Plant plant;

    Loop(Feeder feeder) {
        this(new Twin(feeder, TwinSettings.DEFAULT), new Plant(feeder, PlantSettings.PERFECT));
    }

    Loop(Feeder feeder, PlantSettings settings) {
        this(new Twin(feeder, TwinSettings.DEFAULT), new Plant(feeder, settings));
    }

    Loop(Twin twin, Plant plant) {
        this.twin = twin;
        this.plant = plant;
    }

    Loop run(List<Recording.Interval> intervals) {
        return run(intervals, UnaryOperator.identity());
    }

    /** @param wire what happens to each interval's readings on their way */
    Loop run(List<Recording.Interval> intervals, UnaryOperator<List<Reading>> wire) {
        for (Recording.Interval interval : intervals) {
            Instant end = interval.start().plus(twin.feeder().rules().interval());
            apply(new Event.Readings(end, wire.apply(meter(interval))));
            apply(new Event.Tick(end.plus(twin.settings().grace())));
        }
        return this;
    }

    /** Runs the plant for one interval, and gives its readings without passing them on. */
    List<Reading> meter(Recording.Interval interval) {
        apply(new Event.Start(interval.start(), interval.start()));
        PlantStep step = plant.run(interval);
        results.add(step.result());
        return step.deliveries().stream().map(Delivery::reading).toList();
    }

    Step apply(Event event) {
        Step step = twin.step(state, event);
        state = step.state();
        outcomes.addAll(step.outcomes());
        step.outcomes().forEach(outcome -> outcome.commands().forEach(plant::accept));
        return step;
    }

    Outcome last() {
        return outcomes.get(outcomes.size() - 1);
    }

    Review review() {
        return Objects.requireNonNull(last().review());
    }

    List<Alarm> alarms(Alarm.Kind kind) {
        return last().decision().alarms().stream()
                .filter(alarm -> alarm.kind() == kind)
                .toList();
    }

    long violations() {
        return results.stream().filter(IntervalResult::violated).count();
    }

    double worstExcessPu() {
        return results.stream()
                .mapToDouble(result -> Objects.requireNonNull(result.state()).excessPu())
                .max()
                .orElseThrow();
    }

    double curtailedKwh() {
        return kwh(IntervalResult::curtailedKw);
    }

    double lossKwh() {
        return kwh(result -> Objects.requireNonNull(result.state()).lossKw());
    }

    double kwh(ToDoubleFunction<IntervalResult> kw) {
        return results.stream().mapToDouble(kw).sum()
                * twin.feeder().rules().interval().toSeconds()
                / 3600;
    }
}
