package org.feedertwin.service.edge;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.Health;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Service;
import org.feedertwin.service.Threads;
import org.feedertwin.service.mqtt.MqttDelivery;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.sunspec.ModbusConnection;
import org.feedertwin.service.sunspec.Registers;
import org.jboss.logging.Logger;

/** Carries commands from the broker to SunSpec devices, and their readings back. Each unit has a thread, so that none delays another. */
public final class EdgeAgent implements Service {
    private static final Logger LOG = Logger.getLogger(EdgeAgent.class);
    private static final Duration STALL = Duration.ofMinutes(2);

    record Shared(Path data, ReadingSpool spool, boolean readOnly) {}

    /** One device or meter, as the metrics show it. */
    public record UnitStatus(String name, boolean answering, List<String> faults) {}

    private final Sites sites;
    private final MqttLink link;
    private final ReadingSpool spool;
    private final Map<String, ModbusConnection> connections = new HashMap<>();
    private final Map<String, PolledDevice> devices = new LinkedHashMap<>();
    private final List<PolledUnit> units = new ArrayList<>();
    private final Map<PolledUnit, Instant> polledAt = new ConcurrentHashMap<>();
    private final ScheduledExecutorService threads;
    private final CompletableFuture<Void> finished = new CompletableFuture<>();
    private volatile Observer observer = Observer.NONE;
    private volatile InstantSource clock = InstantSource.system();

    public EdgeAgent(Sites sites, MqttSettings broker, String clientId, Path data, boolean readOnly) {
        this.sites = sites;
        spool = new ReadingSpool(data, sites.feeder());
        var shared = new Shared(data, spool, readOnly);
        Map<String, ExportLoop> loops = new HashMap<>();
        Function<Sites.Unit, ExportLoop> loopOf = unit -> unit.site() == null
                ? new ExportLoop(1, sites.poll())
                : loops.computeIfAbsent(
                        unit.site(),
                        site -> new ExportLoop(
                                (int) sites.devices().stream()
                                        .filter(each -> site.equals(each.site()))
                                        .count(),
                                sites.poll()));
        sites.devices()
                .forEach(unit -> devices.put(
                        unit.name(), new PolledDevice(sites, unit, registers(unit), shared, loopOf.apply(unit))));
        units.addAll(devices.values());
        sites.meters()
                .forEach(unit -> units.add(new PolledMeter(sites, unit, registers(unit), spool, loopOf.apply(unit))));
        threads = Executors.newScheduledThreadPool(units.size() + 1, Threads.named("edge"));
        link = new MqttLink(broker, clientId, MqttLink.Session.CLEAN, new Ear());
    }

    private Registers registers(Sites.Unit unit) {
        return connections
                .computeIfAbsent(
                        unit.host() + " " + unit.port(), address -> new ModbusConnection(unit.host(), unit.port()))
                .unit(unit.unit());
    }

    private final class Ear implements MqttLink.Listener {
        @Override
        public void message(MqttDelivery delivery) {
            String name = Topic.parse(delivery.topic()).map(Topic::device).orElse("");
            PolledDevice device = devices.get(name);
            try {
                // An empty message clears what the broker retains, and commands nothing.
                if (device != null && delivery.payload().length > 0) {
                    device.hear(CommandJson.read(delivery.payload(), name), clock.instant());
                    device.report("command", null);
                }
            } catch (MessageException e) {
                Objects.requireNonNull(device).report("command", "a command is refused: " + e.getMessage());
            }
            delivery.acknowledgement().run();
        }

        @Override
        public void connected() {
            observer.broker("mqtt", true);
        }

        @Override
        public void disconnected() {
            observer.broker("mqtt", false);
        }
    }

    @Override
    public void start(Observer told) {
        observer = told;
        told.broker("mqtt", false);
        connect();
        units.forEach(unit -> repeat(() -> {
            unit.measure(Instant.now());
            unit.control(InstantSource.system());
            polledAt.put(unit, Instant.now());
        }));
        repeat(this::publish);
    }

    private void connect() {
        link.listenTo(devices.keySet().stream()
                .map(id -> new Topic(sites.feeder(), Topic.Kind.COMMAND, id).name())
                .toList());
        link.start();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Failure is handled within.
    private void repeat(Runnable task) {
        threads.scheduleAtFixedRate(
                () -> {
                    try {
                        task.run();
                    } catch (RuntimeException e) {
                        LOG.error("A poll failed", e);
                    }
                },
                0,
                sites.poll().toMillis(),
                TimeUnit.MILLISECONDS);
    }

    /** In place of {@link #start}, for a simulation, which then calls {@link #measure}, {@link #control} and {@link #publish} at its own times. */
    public void startStepped(InstantSource simulated) {
        clock = simulated;
        connect();
    }

    public void measure(Instant time) {
        units.forEach(unit -> unit.measure(time));
    }

    public void control(Instant time) {
        units.forEach(unit -> unit.control(InstantSource.fixed(time)));
    }

    public void publish() {
        try {
            spool.sendOver(link);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whether every device has a command that starts then. */
    public boolean isCommandedAt(Instant time) {
        return devices.values().stream().allMatch(device -> device.isCommandedAt(time));
    }

    public int unitCount() {
        return units.size();
    }

    public UnitStatus status(int unit) {
        return new UnitStatus(
                units.get(unit).unit.name(),
                units.get(unit).isAnswering(),
                units.get(unit).faults());
    }

    public int waitingReadings() {
        return spool.size();
    }

    /** One silent device is no reason to take the others out of service. */
    @Override
    public Health readiness() {
        long answering = units.stream().filter(PolledUnit::isAnswering).count();
        Health broker = link.readiness();
        return new Health(
                broker.up() && answering > 0,
                broker.detail() + "; " + answering + " of " + units.size() + " units answer");
    }

    @Override
    public Health liveness() {
        Instant limit = Instant.now().minus(STALL).minus(sites.poll());
        return polledAt.values().stream().anyMatch(limit::isAfter)
                ? Health.down("a unit has not been polled for two minutes")
                : Health.up("polling");
    }

    @Override
    public CompletableFuture<Void> finished() {
        return finished;
    }

    /** The devices keep what they have, and their timers run on. */
    @Override
    public void close() {
        threads.shutdownNow();
        link.close();
        connections.values().forEach(ModbusConnection::close);
    }
}
