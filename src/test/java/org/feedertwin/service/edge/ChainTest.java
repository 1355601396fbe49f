package org.feedertwin.service.edge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Observer;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.simulator.MqttTransport;
import org.feedertwin.service.simulator.Pace;
import org.feedertwin.service.simulator.Playlist;
import org.feedertwin.service.simulator.Simulator;
import org.feedertwin.service.simulator.sunspec.SteppedChain;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.Eventually;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.Simulations;
import org.feedertwin.twin.TwinSettings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Twin, broker, agent, registers and plant, beside the same intervals without the agent and the registers. */
class ChainTest {
    @TempDir
    Path folder;

    private static double wasteKwh(List<IntervalResult> results) {
        return results.stream()
                        .mapToDouble(each -> each.curtailedKw() + each.state().lossKw())
                        .sum()
                / 2;
    }

    private void compare(Feeder feeder, Recording recording, double withinPct) throws Exception {
        List<IntervalResult> truth = new CopyOnWriteArrayList<>();
        try (var broker = new Mosquitto(folder).start();
                var node = RunningNode.on(broker, folder.resolve("data"))
                        .serving(FeederCatalog.of(RunningNode.EVENT_CLOCK, feeder))
                        .ready();
                var chain = new SteppedChain(feeder, 0, MqttSettings.anonymous(broker.url()), folder);
                var simulator = new Simulator(
                                feeder,
                                List.of(feeder.id()),
                                PlantSettings.PERFECT,
                                Playlist.recorded(recording, Instant.MIN, false, Long.MAX_VALUE),
                                new Pace(TwinSettings.Clock.EVENT, 0, Eventually.PATIENCE),
                                new MqttTransport(MqttSettings.anonymous(broker.url()), null, true),
                                (id, result) -> truth.add(result))
                        .through(chain)) {
            simulator.start(Observer.NONE);
            simulator.finished().get(10, TimeUnit.MINUTES);
            assertThat(node.state(feeder.id()).decision().alarms()).isEmpty();
        }

        double directKwh = wasteKwh(Simulations.replay(feeder, recording));
        System.out.printf(
                Locale.ROOT,
                "%s: %.1f kWh wasted through the registers, and %.1f without%n",
                feeder.id(),
                wasteKwh(truth),
                directKwh);
        assertThat(truth.stream()
                        .flatMap(each -> each.windows().stream())
                        .filter(IntervalResult.Window::violated)
                        .count())
                .isZero();
        assertThat(wasteKwh(truth)).isCloseTo(directKwh, withinPercentage(withinPct));
    }

    /** From a cold start at noon, the registers' rounding leads the planner a little elsewhere, and three hours do not even that out. */
    @Test
    void threeHoursOfClouds() throws Exception {
        LoadedFeeder loaded = FeederLoader.load("clouds");
        compare(
                loaded.feeder(),
                () -> Recordings.own(loaded).intervals().skip(20).limit(6),
                5);
    }

    @Test
    @Tag("long")
    void aDayOfMeasuredSun() throws Exception {
        Path file = Prerequisites.shared("scenarios/european-lv-minutes/feeder.yaml");
        Feeder feeder = FeederLoader.load(file).feeder();
        compare(
                feeder,
                () -> Recordings.read(file.resolveSibling("week.csv"), feeder)
                        .intervals()
                        .limit(48),
                2);
    }
}
