package org.feedertwin.service.kafka;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Delivery;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;

/** What a feeder's meters say, and what a twin with no host answers. */
final class Metering {
    private Metering() {}

    /** A list of readings for each interval, from devices that no command reaches. */
    static List<List<Reading>> readings(Feeder feeder, Stream<Recording.Interval> intervals) {
        var plant = new Plant(feeder, PlantSettings.PERFECT);
        try (intervals) {
            return intervals
                    .map(interval -> plant.run(interval).deliveries().stream()
                            .map(Delivery::reading)
                            .toList())
                    .toList();
        }
    }

    /** The same from devices that follow the twin. */
    static List<List<Reading>> readingsUnderControl(Feeder feeder, Stream<Recording.Interval> intervals) {
        var plant = new Plant(feeder, PlantSettings.PERFECT);
        var twin = new Twin(feeder, Street.EVENT_CLOCK);
        TwinState state = TwinState.INITIAL;
        List<List<Reading>> all = new ArrayList<>();
        try (intervals) {
            for (Recording.Interval interval : intervals.toList()) {
                List<Reading> readings = plant.run(interval).deliveries().stream()
                        .map(Delivery::reading)
                        .toList();
                Step step = twin.step(state, new Event.Readings(Instant.now(), readings));
                step.outcomes().forEach(outcome -> outcome.commands().forEach(plant::accept));
                state = step.state();
                all.add(readings);
            }
        }
        return all;
    }

    static List<Command> commands(Feeder feeder, List<List<Reading>> intervals) {
        var twin = new Twin(feeder, Street.EVENT_CLOCK);
        TwinState state = TwinState.INITIAL;
        List<Command> commands = new ArrayList<>();
        for (List<Reading> readings : intervals) {
            Step step = twin.step(state, new Event.Readings(Instant.now(), readings));
            step.outcomes().forEach(outcome -> commands.addAll(outcome.commands()));
            state = step.state();
        }
        return commands;
    }
}
