package org.feedertwin.benchmark;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Delivery;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;

/**
 * Decisions of the twin, from readings to commands, on a plant that follows them and stays as it is at noon. Each depends
 * on the one before, so they are timed one by one and not by JMH.
 */
final class TwinBenchmark {
    private static final Instant MORNING = Instant.parse("2025-01-14T23:00:00Z");
    private static final int WARM_UP = 4;
    private static final int TIMED = 5;

    private TwinBenchmark() {}

    static List<Figure> ieee8500() {
        Scenario scenario = Scenario.load("ieee8500");
        Feeder feeder = scenario.feeder();
        var plant = new Plant(feeder, PlantSettings.PERFECT);
        var twin = new Twin(feeder, TwinSettings.DEFAULT.withClock(TwinSettings.Clock.EVENT));
        TwinState state = TwinState.INITIAL;
        double[] ms = new double[WARM_UP + TIMED];
        for (int k = 0; k < ms.length; k++) {
            Instant start = MORNING.plus(feeder.rules().interval().multipliedBy(k));
            List<Reading> readings = plant.run(new Recording.Interval(start, scenario.noon())).deliveries().stream()
                    .map(Delivery::reading)
                    .toList();
            long began = System.nanoTime();
            Step step = twin.step(state, new Event.Readings(Instant.now(), readings));
            ms[k] = (System.nanoTime() - began) / 1e6;
            List<Command> commands = step.outcomes().stream()
                    .flatMap(outcome -> outcome.commands().stream())
                    .toList();
            if (commands.size() != feeder.devices().size()) {
                throw new IllegalStateException("the twin sent " + commands.size() + " commands at " + start);
            }
            commands.forEach(plant::accept);
            state = step.state();
        }
        Times warm = Times.of(Arrays.copyOfRange(ms, WARM_UP, ms.length));
        return List.of(Figure.alone(
                "A warm decision of the twin, ieee8500", warm, "the first took " + Figure.time(ms[0]), 1000));
    }
}
