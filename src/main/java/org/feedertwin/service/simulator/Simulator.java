package org.feedertwin.service.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.recording.Times;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording.Interval;
import org.feedertwin.service.Health;
import org.feedertwin.service.Observer;
import org.feedertwin.service.PlantTransport;
import org.feedertwin.service.Service;
import org.feedertwin.service.Threads;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Reading;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Plays a recording through plants that publish their readings and obey the commands that come back. Under the event
 * clock it runs no interval before that interval's commands are in, so that any speed gives the commands of a replay.
 */
public final class Simulator implements Service {
    private static final Logger LOG = Logger.getLogger(Simulator.class);
    private static final Duration GLANCE = Duration.ofSeconds(10);
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final Duration RETRY = Duration.ofSeconds(1);
    private static final Duration POLL = Duration.ofMillis(50);

    private final Feeder feeder;
    private final Map<String, SimulatedFeeder> plants = new LinkedHashMap<>();
    private final Playlist playlist;
    private final Pace pace;
    private final PlantTransport transport;
    private final BiConsumer<String, IntervalResult> results;
    private final CompletableFuture<Void> finished = new CompletableFuture<>();
    private final Semaphore news = new Semaphore(0);
    private volatile @Nullable Thread thread;
    private @Nullable PortedDevices ports;
    private volatile boolean twinHeard;
    private volatile boolean closed;

    /**
     * Builds a plant for each id. It closes the playlist and the transport.
     *
     * @param results hears the truth of each feeder and interval
     */
    public Simulator(
            Feeder feeder,
            List<String> ids,
            PlantSettings plant,
            Playlist playlist,
            Pace pace,
            PlantTransport transport,
            BiConsumer<String, IntervalResult> results) {
        this.feeder = feeder;
        this.playlist = playlist;
        this.pace = pace;
        this.transport = transport;
        this.results = results;
        ids.forEach(id -> plants.put(id, new SimulatedFeeder(feeder, plant)));
    }

    /** Has its one plant's devices reached through these ports, which their owner closes. To be called before the start. */
    public Simulator through(PortedDevices devices) {
        ports = devices;
        return this;
    }

    @Override
    public void start(Observer observer) {
        Optional<Interval> first = playlist.next();
        if (pace.clock() == TwinSettings.Clock.EVENT) {
            first.ifPresent(interval -> expectUpTo(interval.start()));
        }
        transport.open(plants.keySet(), new Ears());
        thread = Threads.start("simulator", () -> run(first));
    }

    private void run(Optional<Interval> first) {
        try (playlist) {
            waitFor(() -> transport.readiness().up(), Instant.MAX);
            Optional<Interval> next = first;
            if (next.isPresent() && pace.clock() == TwinSettings.Clock.EVENT) {
                askForFirstCommands(next.get().start());
            }
            for (; next.isPresent() && !closed; next = playlist.next()) {
                if (pace.clock() == TwinSettings.Clock.EVENT) {
                    playInStep(next.get());
                } else {
                    playInRealTime(next.get());
                }
            }
            finished.complete(null);
        } catch (RuntimeException e) {
            finished.completeExceptionally(e);
        }
    }

    private void askForFirstCommands(Instant first) {
        Instant until = Instant.now().plus(Objects.requireNonNullElse(pace.patience(), GLANCE));
        List<String> waiting = new ArrayList<>(plants.keySet());
        // Repeated, since the twin may not be listening yet.
        do {
            sendSurely(waiting, id -> transport.sendStart(id, first));
            waitFor(
                    () -> areCommanded(waiting, first),
                    Collections.min(List.of(until, Instant.now().plus(RETRY))));
            waiting.removeIf(id -> areCommanded(List.of(id), first));
        } while (!closed && !waiting.isEmpty() && Instant.now().isBefore(until));
        if (twinHeard && pace.patience() == null) {
            awaitCommands(waiting, first);
        } else if (!closed && !waiting.isEmpty()) {
            explainSilence(waiting.get(0));
        }
    }

    private void explainSilence(String id) {
        Objects.requireNonNull(plants.get(id))
                .beyondHorizon()
                .ifPresentOrElse(
                        reached -> LOG.warnf(
                                "%s: its twin has reached %s, and commands nothing earlier. Give serve --clock event and a new --data, or go on with --from.",
                                id, Times.format(reached, feeder.site().timezone())),
                        () -> LOG.infof("%s: no twin has answered; playing without commands until one does", id));
    }

    private void expectUpTo(Instant start) {
        plants.values().forEach(plant -> plant.expectUpTo(start));
    }

    private void playInStep(Interval interval) {
        Duration length = feeder.rules().interval();
        Instant end = interval.start().plus(length);
        long millis = pace.speed() == 0 ? 0 : Math.round((double) length.toMillis() / pace.speed());
        Instant notBefore = Instant.now().plusMillis(millis);
        Optional.ofNullable(ports).ifPresent(devices -> devices.commanded(interval.start()));
        runPlants(interval);
        expectUpTo(end);
        Optional.ofNullable(ports).ifPresent(devices -> devices.ended(end));
        Duration grace = Collections.min(List.of(TwinSettings.DEFAULT.grace(), length.dividedBy(5)));
        Map<String, List<Reading>> sent = deliver(end.plus(grace));
        sent.values()
                .removeIf(readings ->
                        readings.stream().allMatch(reading -> reading.start().isBefore(interval.start())));
        awaitCommands(ports == null ? sent.keySet() : plants.keySet(), end);
        waitFor(() -> false, notBefore);
    }

    private void playInRealTime(Interval interval) {
        Instant end = interval.start().plus(feeder.rules().interval());
        // Ports keep time themselves, step by step.
        if (ports != null) {
            runPlants(interval);
        }
        while (!closed && Instant.now().isBefore(end)) {
            waitFor(() -> false, Collections.min(List.of(end, Instant.now().plus(RETRY))));
            deliver(Instant.now());
        }
        if (!closed) {
            if (ports == null) {
                runPlants(interval);
            }
            deliver(Instant.now());
        }
    }

    private void runPlants(Interval interval) {
        plants.forEach((id, plant) -> results.accept(id, plant.run(interval, ports)));
    }

    private Map<String, List<Reading>> deliver(Instant time) {
        Map<String, List<Reading>> due = new LinkedHashMap<>();
        plants.forEach((id, plant) -> due.put(id, plant.deliver(time)));
        due.values().removeIf(List::isEmpty);
        sendSurely(due.keySet(), id -> transport.send(id, due.getOrDefault(id, List.of())));
        return due;
    }

    /** Sends for each feeder, again and again until the broker has taken it. */
    private void sendSurely(Collection<String> ids, Function<String, CompletableFuture<Void>> sender) {
        Collection<String> unsent = ids;
        while (!unsent.isEmpty() && !closed) {
            Map<String, CompletableFuture<Void>> attempts = new LinkedHashMap<>();
            unsent.forEach(id -> attempts.put(id, sender.apply(id)));
            CompletableFuture<Void> all =
                    CompletableFuture.allOf(attempts.values().toArray(CompletableFuture<?>[]::new));
            while (!closed && !Threads.await(all, POLL)) {
                LOG.trace("Waiting for the broker");
            }
            attempts.values().removeIf(attempt -> !attempt.isCompletedExceptionally());
            unsent = attempts.keySet();
            if (!unsent.isEmpty()) {
                waitFor(() -> false, Instant.now().plus(RETRY));
            }
        }
    }

    private void awaitCommands(Collection<String> ids, Instant start) {
        if (pace.patience() == null && !twinHeard) {
            return;
        }
        Duration patience = Objects.requireNonNullElse(pace.patience(), PATIENCE);
        if (!waitFor(() -> areCommanded(ids, start), Instant.now().plus(patience)) && !closed && !patience.isZero()) {
            LOG.warnf("No commands for %s came within %d s; going on without them", start, patience.toSeconds());
            twinHeard = false;
        }
    }

    private boolean areCommanded(Collection<String> ids, Instant start) {
        return ids.stream().map(plants::get).allMatch(plant -> plant.isCommandedFor(start));
    }

    private boolean waitFor(BooleanSupplier condition, Instant until) {
        while (!condition.getAsBoolean()) {
            Instant now = Instant.now();
            if (closed || !now.isBefore(until)) {
                return false;
            }
            Duration pause = until.isBefore(now.plus(POLL)) ? Duration.between(now, until) : POLL;
            try {
                if (news.tryAcquire(pause.toNanos(), TimeUnit.NANOSECONDS)) {
                    news.drainPermits();
                }
            } catch (InterruptedException e) {
                closed = true;
            }
        }
        return true;
    }

    @Override
    public Health readiness() {
        return transport.readiness();
    }

    @Override
    public Health liveness() {
        return finished.isCompletedExceptionally() ? Health.down("the simulation failed") : Health.up("running");
    }

    @Override
    public CompletableFuture<Void> finished() {
        return finished;
    }

    @Override
    public void close() {
        closed = true;
        news.release();
        Optional.ofNullable(thread).ifPresent(running -> Threads.join(running, Duration.ofSeconds(5)));
        transport.close();
    }

    private final class Ears implements PlantTransport.Listener {
        private Instant quietUntil = Instant.MIN;

        @Override
        public void command(String id, Command command) {
            Optional.ofNullable(plants.get(id)).ifPresent(plant -> plant.hear(command));
            news.release();
        }

        @Override
        public void decision(String id, Decision decision) {
            SimulatedFeeder plant = plants.get(id);
            if (plant != null && plant.hear(decision)) {
                twinHeard = true;
            }
            news.release();
        }

        @Override
        public synchronized void rejected(String id, Rejection rejection) {
            if (Instant.now().isAfter(quietUntil)) {
                quietUntil = Instant.now().plusSeconds(30);
                LOG.warnf(
                        "%s: the twin refuses readings (%s). The twin and the simulation need the same feeder and --clock.",
                        id, rejection.reason().replaceAll("\\p{Cc}", "?"));
            }
        }
    }
}
