package org.feedertwin.service.simulator.sunspec;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.edge.EdgeAgent;
import org.feedertwin.service.edge.Sites;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.simulator.PortedDevices;
import org.feedertwin.simulation.plant.Circuit;

/** The fleet with an agent of its own, both on the simulation's clock: the agent polls once in each step of the recording, and at least once a minute. */
public final class SteppedChain implements PortedDevices {
    private static final Duration POLL = Duration.ofMinutes(1);
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final SunSpecFleet fleet;
    private final EdgeAgent agent;
    private volatile Instant now = Instant.EPOCH;
    private volatile boolean closed;

    /** @param folder for the agent's file and data */
    public SteppedChain(Feeder feeder, int port, MqttSettings broker, Path folder) {
        fleet = new SunSpecFleet(feeder, port, () -> now);
        try {
            agent = new EdgeAgent(
                    Sites.read(Files.writeString(folder.resolve("sites.yaml"), fleet.sitesFile(POLL))),
                    broker,
                    "feedertwin-edge-" + fleet.port(),
                    folder,
                    false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        agent.startStepped(() -> now);
    }

    public int port() {
        return fleet.port();
    }

    @Override
    public void commanded(Instant start) {
        if (now.equals(Instant.EPOCH)) {
            now = start;
            agent.measure(start);
        }
        long end = System.nanoTime() + PATIENCE.toNanos();
        while (!closed && !agent.isCommandedAt(start) && System.nanoTime() - end < 0) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    private void pollUntil(Instant time) {
        while (now.plus(POLL).isBefore(time)) {
            now = now.plus(POLL);
            agent.measure(now);
        }
        now = time;
    }

    @Override
    public IntFunction<DeviceSettings> settingsAt(Instant from) {
        pollUntil(from);
        agent.control(from);
        return IntStream.range(0, fleet.size()).mapToObj(fleet::settings).toList()::get;
    }

    @Override
    public void settled(Circuit.Settled state) {
        fleet.show(state);
        agent.measure(now);
    }

    @Override
    public void ended(Instant end) {
        pollUntil(end);
        agent.measure(end);
        agent.publish();
    }

    @Override
    public void close() {
        closed = true;
        agent.close();
        fleet.close();
    }
}
