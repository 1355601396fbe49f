package org.feedertwin.service.node;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Health;
import org.feedertwin.service.Host;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Solver;
import org.feedertwin.service.Threads;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.OperatorAct;
import org.jboss.logging.Logger;

/** Twins in one process, on MQTT and SQLite. The store and the solver must outlast it. */
public final class SingleNode implements Host {
    private static final Logger LOG = Logger.getLogger(SingleNode.class);
    private static final int SESSIONS = 8;
    private static final Duration HEARTBEAT = Duration.ofMillis(100);
    private static final Duration MARGIN = Duration.ofSeconds(20);

    private final FeederCatalog catalog;
    private final MqttSettings broker;
    private final Store store;
    private final Solver solver;
    private final NodeSettings settings;
    private final Workers workers = new Workers();
    private final Map<String, Lane> lanes = new ConcurrentSkipListMap<>();
    private final Map<String, Lane> leaving = new ConcurrentHashMap<>();
    private final Map<Integer, Session> sessions = new ConcurrentSkipListMap<>();
    private final ScheduledExecutorService timers = Executors.newScheduledThreadPool(2, Threads.named("timer"));
    private final CompletableFuture<Void> finished = new CompletableFuture<>();
    private final AtomicBoolean closed = new AtomicBoolean();
    private final Map<String, TwinState> restored = new HashMap<>();
    private volatile Observer observer = Observer.NONE;
    private volatile Instant lastBeat = Instant.MAX;

    /** Reads each feeder's stored state, so that one from a later release stops the start. */
    public SingleNode(FeederCatalog catalog, MqttSettings broker, Store store, Solver solver, NodeSettings settings) {
        this.catalog = catalog;
        this.broker = broker;
        this.store = store;
        this.solver = solver;
        this.settings = settings;
        catalog.ids().forEach(id -> restored.put(id, store.archive().state(id)));
    }

    @Override
    public void start(Observer given) {
        if (closed.get()) {
            return;
        }
        observer = given;
        observer.broker("mqtt", false);
        followCatalog();
        repeat(this::beat, HEARTBEAT);
        repeat(this::reload, FeederCatalog.POLL);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Failure is handled within.
    private void repeat(Runnable task, Duration period) {
        Runnable guarded = () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                LOG.error("A periodic task failed", e);
            }
        };
        timers.scheduleWithFixedDelay(guarded, 0, period.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void beat() {
        lastBeat = Instant.now();
        workers.resize();
        lanes.values().forEach(workers::offer);
        if (!lanes.isEmpty() && lanes.values().stream().allMatch(Lane::isFinished)) {
            finished.complete(null);
        }
    }

    private void reload() {
        for (String id : catalog.poll()) {
            Lane lane = lanes.get(id);
            Optional<Twin> twin = catalog.twin(id);
            if (lane != null && twin.isPresent()) {
                lane.replace(twin.get());
                observer.serving(view(lane));
            } else if (lane != null) {
                lane.retire();
                lanes.remove(id);
                leaving.put(id, lane);
                sessions.values().forEach(session -> session.remove(lane));
                observer.released(id);
            }
        }
        // A feeder that comes back must not be run twice while its old lane ends a turn.
        leaving.values().removeIf(workers::isIdle);
        followCatalog();
    }

    /** Opens a lane for each feeder that has none. */
    private void followCatalog() {
        List<String> added = catalog.ids().stream()
                .filter(id -> !lanes.containsKey(id) && !leaving.containsKey(id))
                .toList();
        if (added.isEmpty()) {
            return;
        }
        Map<String, Integer> numbers = store.sessions(added, SESSIONS);
        var shared = new Lane.Shared(store, solver, workers, observer, settings);
        Set<Integer> running = Set.copyOf(sessions.keySet());
        for (String id : added) {
            Session session = sessions.computeIfAbsent(numbers.getOrDefault(id, 0), this::newSession);
            TwinState state = Objects.requireNonNullElseGet(
                    restored.remove(id), () -> store.archive().state(id));
            var lane = new Lane(id, catalog.twin(id).orElseThrow(), state, session, shared);
            observer.serving(view(lane));
            lanes.put(id, lane);
            session.add(lane);
        }
        sessions.forEach((number, session) -> {
            if (!running.contains(number)) {
                session.link().start();
            }
        });
    }

    private Session newSession(int number) {
        String stem = Objects.requireNonNullElseGet(settings.clientId(), () -> "feedertwin-" + store.nodeId());
        String clientId = number == 0 ? stem : stem + "-" + number;
        return new Session(broker, clientId, settings.session(), store, this::reportBroker);
    }

    private synchronized void reportBroker() {
        observer.broker("mqtt", brokerHealth().up());
    }

    private Health brokerHealth() {
        return sessions.values().stream()
                .map(session -> session.link().readiness())
                .min(Comparator.comparing(Health::up))
                .orElse(Health.down("starting"));
    }

    @Override
    public Health readiness() {
        if (closed.get()) {
            return Health.down("stopping");
        }
        Health disk = store.readiness();
        return disk.up() ? brokerHealth() : disk;
    }

    @Override
    public Health liveness() {
        Instant limit = Instant.now().minus(settings.stall());
        if (closed.get()) {
            return Health.up("stopping");
        }
        if (store.busySince().filter(limit::isAfter).isPresent()) {
            return Health.down("a write to the store has not ended");
        }
        if (lastBeat.isBefore(limit)) {
            return Health.down("the timer has stopped");
        }
        List<Lane> stuck = workers.slowerThan(solver.deadline().plus(settings.stall()));
        if (!stuck.isEmpty()) {
            return Health.down(
                    "no progress on " + Names.list(stuck.stream().map(Lane::id).toList()));
        }
        // A restart would not mend one broken feeder, and would interrupt the others.
        boolean allFail = !lanes.isEmpty()
                && lanes.values().stream()
                        .allMatch(lane ->
                                lane.failingSince().filter(limit::isAfter).isPresent());
        return allFail ? Health.down("every feeder is failing; see the log") : Health.up("making progress");
    }

    @Override
    public CompletableFuture<Void> finished() {
        return finished;
    }

    @Override
    public List<FeederView> feeders() {
        return lanes.values().stream().map(this::view).toList();
    }

    @Override
    public Optional<FeederView> feeder(String id) {
        return Optional.ofNullable(lanes.get(id)).map(this::view);
    }

    private FeederView view(Lane lane) {
        return lane.view(catalog.problem(lane.id()).orElse(null));
    }

    @Override
    public List<Decision> decisions(String id, int limit) {
        return store.archive().decisions(id, limit);
    }

    @Override
    public List<RecordedAct> acts(String id, int limit) {
        return store.archive().acts(id, limit);
    }

    @Override
    public RecordedAct apply(String id, OperatorAct act, String by) {
        Lane lane = lanes.get(id);
        if (lane == null || closed.get()) {
            throw new UnavailableException("the feeder is not being run");
        }
        CompletableFuture<RecordedAct> answer = lane.ask(act, by);
        // It may wait for one decision, and then needs its own.
        if (!Threads.await(answer, solver.deadline().multipliedBy(2).plus(MARGIN)) && answer.cancel(false)) {
            throw new UnavailableException("the feeder did not answer in time; read its acts before asking again");
        }
        return Threads.result(answer);
    }

    /** Whatever waits behind the decisions in hand stays in the journal for the next start. */
    @Override
    public void close() {
        if (!closed.compareAndSet(false, true)) {
            return;
        }
        timers.shutdown();
        lanes.values().forEach(Lane::retire);
        workers.stop(solver.deadline().plus(MARGIN));
        if (store.readiness().up()) {
            lanes.values().stream().filter(workers::isIdle).forEach(Lane::save);
        }
        sessions.values().forEach(session -> session.link().close());
    }
}
