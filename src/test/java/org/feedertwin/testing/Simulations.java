package org.feedertwin.testing;

import static org.feedertwin.testing.Eventually.eventually;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.service.Observer;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.simulator.MqttTransport;
import org.feedertwin.service.simulator.Pace;
import org.feedertwin.service.simulator.Playlist;
import org.feedertwin.service.simulator.Simulator;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.Replay;
import org.feedertwin.simulation.ReplaySettings;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.TwinSettings;

/** Simulated feeders in this process, on MQTT, one message a meter, as fast as the twin answers. */
public final class Simulations {
    private Simulations() {}

    public static Simulator start(
            Feeder feeder, Playlist playlist, MqttSettings broker, Consumer<IntervalResult> truth) {
        var simulator = new Simulator(
                feeder,
                List.of(feeder.id()),
                PlantSettings.PERFECT,
                playlist,
                new Pace(TwinSettings.Clock.EVENT, 0, Duration.ofMinutes(10)),
                new MqttTransport(broker, null, false),
                (id, result) -> truth.accept(result));
        simulator.start(Observer.NONE);
        return simulator;
    }

    /** Plays a recording to its end, and returns the truth of each interval. */
    public static List<IntervalResult> play(Feeder feeder, Recording recording, MqttSettings broker) {
        List<IntervalResult> truth = new CopyOnWriteArrayList<>();
        try (Simulator simulator =
                start(feeder, Playlist.recorded(recording, Instant.MIN, false, Long.MAX_VALUE), broker, truth::add)) {
            eventually().until(simulator.finished()::isDone);
            simulator.finished().join();
        }
        return truth;
    }

    /** What the twin achieves offline. */
    public static List<IntervalResult> replay(Feeder feeder, Recording recording) {
        List<IntervalResult> truth = new ArrayList<>();
        new Replay(feeder, recording, ReplaySettings.DEFAULT.withPolicies(List.of(Policy.TWIN)))
                .run(results -> truth.add(results.get(Policy.TWIN)));
        return truth;
    }

    /** Synthetic intervals from a midnight on, with a clear sky that peaks at this share of each rating. */
    public static Recording clearDays(Feeder feeder, int intervals, double peak) {
        return () -> IntStream.range(0, intervals)
                .mapToObj(k -> new Recording.Interval(
                        TwoHomes.start(k - 24),
                        Feeders.sun(feeder, peak * Math.max(0, Math.sin(Math.PI * (k % 48 - 12) / 24)))));
    }
}
