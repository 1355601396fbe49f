package org.feedertwin.service.node;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Health;
import org.feedertwin.service.Host;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Threads;
import org.feedertwin.service.history.History;
import org.feedertwin.service.host.ActRequest;
import org.feedertwin.service.host.FeederWorker;
import org.feedertwin.service.host.SolveQueue;
import org.feedertwin.service.host.Solver;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Alarm;
import org.jboss.logging.Logger;

/** Twins in one process, on SQLite. The store and the solver must outlast it. */
public final class SingleNode implements Host {
    private static final Logger LOG = Logger.getLogger(SingleNode.class);
    private static final Duration HEARTBEAT = Duration.ofMillis(100);
    private static final Duration MARGIN = Duration.ofSeconds(20);
    private static final String NOT_RUN = "the feeder is not being run";

    private final FeederCatalog catalog;
    private final Field field;
    private final Store store;
    private final SolveQueue solves;
    private final NodeSettings settings;
    private final Map<String, NodeFeeder> feeders = new ConcurrentSkipListMap<>();
    private final Map<String, NodeFeeder> leaving = new ConcurrentHashMap<>();

    /** More than the cores, since a turn mostly waits for the disk or the broker. */
    private final ExecutorService turns =
            Executors.newFixedThreadPool(2 * Runtime.getRuntime().availableProcessors(), Threads.named("feeder"));

    private final ScheduledExecutorService timers = Executors.newScheduledThreadPool(2, Threads.named("timer"));
    private final CompletableFuture<Void> finished = new CompletableFuture<>();
    private final AtomicBoolean closed = new AtomicBoolean();
    private final Map<String, TwinState> restored = new HashMap<>();
    private volatile Observer observer = Observer.NONE;
    private volatile Instant lastBeat = Instant.MAX;
    private List<Alarm> storeAlarms;

    /** Reads each feeder's stored state, so that one from a later release stops the start. */
    public SingleNode(FeederCatalog catalog, Field field, Store store, Solver solver, NodeSettings settings) {
        this.catalog = catalog;
        this.field = field;
        this.store = store;
        this.settings = settings;
        catalog.ids().forEach(id -> restored.put(id, store.archive().state(id)));
        solves = new SolveQueue(solver);
        storeAlarms = store.alarms();
    }

    @Override
    public void start(Observer given) {
        if (closed.get()) {
            return;
        }
        observer = given;
        reportBroker();
        field.start(this::reportBroker);
        followCatalog();
        // A feeder whose file is broken is left out, but not deleted.
        if (catalog.isSound()) {
            store.archive().feeders().stream()
                    .filter(id -> !feeders.containsKey(id))
                    .forEach(id -> withdraw(id, store.archive().state(id)));
        }
        repeat(this::beat, HEARTBEAT);
        repeat(this::reload, FeederCatalog.POLL);
    }

    private void withdraw(String id, TwinState last) {
        field.withdraw(id, last.commands().isEmpty() ? last.memory().records().left() : last.commands());
    }

    private synchronized void reportBroker() {
        observer.broker("mqtt", field.readiness().up());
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
        Instant now = Instant.now();
        lastBeat = now;
        feeders.values().forEach(feeder -> feeder.beat(now));
        if (!feeders.isEmpty() && feeders.values().stream().allMatch(feeder -> feeder.worker.isFinished())) {
            finished.complete(null);
        }
    }

    private void reload() {
        for (String id : catalog.poll()) {
            NodeFeeder feeder = feeders.get(id);
            Optional<Twin> twin = catalog.twin(id);
            if (feeder != null && twin.isPresent()) {
                feeder.worker.use(twin.get());
                feeder.wake();
                observer.serving(feeder.view());
            } else if (feeder != null) {
                feeder.worker.close(NOT_RUN);
                feeders.remove(id);
                leaving.put(id, feeder);
                field.drop(id);
                withdraw(id, feeder.view().state());
                observer.released(id);
            }
        }
        // A feeder that comes back must not be run twice while its old worker ends a turn.
        leaving.values().removeIf(NodeFeeder::isIdle);
        followCatalog();
        field.tidy();
        store.lookForDamagedFiles();
        if (!store.alarms().equals(storeAlarms)) {
            // The new file may lack the states that the damaged one had.
            storeAlarms = store.alarms();
            feeders.values().forEach(NodeFeeder::saveSoon);
        }
    }

    /** Starts a worker for each feeder that has none. */
    private void followCatalog() {
        List<String> ids = catalog.ids().stream()
                .filter(id -> !feeders.containsKey(id) && !leaving.containsKey(id))
                .toList();
        if (ids.isEmpty()) {
            return;
        }
        var shared = new FeederWorker.Shared(solves, observer, InstantSource.system(), settings.intervals());
        Map<String, NodeFeeder> added = new TreeMap<>();
        field.open(ids).forEach((id, link) -> {
            TwinState state = Objects.requireNonNullElseGet(
                    restored.remove(id), () -> store.archive().state(id));
            var storage = new StoredFeeder(id, store, settings.backlogBytes());
            added.put(
                    id,
                    new NodeFeeder(
                            new FeederWorker(id, catalog.twin(id).orElseThrow(), state, storage, link, shared),
                            storage,
                            catalog,
                            turns));
        });
        added.values().forEach(feeder -> observer.serving(feeder.view()));
        feeders.putAll(added);
        field.listen(added);
    }

    @Override
    public Health readiness() {
        if (closed.get()) {
            return Health.down("stopping");
        }
        Health disk = store.readiness();
        return disk.up() ? field.readiness() : disk;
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
        List<String> stuck = Stream.concat(
                        solves.stuckFor(settings.stall()).stream(),
                        feeders.values().stream()
                                .filter(feeder -> feeder.isStuckSince(limit))
                                .map(feeder -> feeder.worker.id()))
                .toList();
        if (!stuck.isEmpty()) {
            return Health.down("no progress on " + Names.list(stuck));
        }
        // A restart would not mend one broken feeder, and would interrupt the others.
        boolean allFail =
                !feeders.isEmpty() && feeders.values().stream().allMatch(feeder -> feeder.isFailingSince(limit));
        return allFail ? Health.down("every feeder is failing; see the log") : Health.up("making progress");
    }

    @Override
    public CompletableFuture<Void> finished() {
        return finished;
    }

    @Override
    public List<FeederView> feeders() {
        return feeders.values().stream().map(NodeFeeder::view).toList();
    }

    @Override
    public Optional<FeederView> feeder(String id) {
        return Optional.ofNullable(feeders.get(id)).map(NodeFeeder::view);
    }

    @Override
    public History history(String id) {
        return store.archive().history(id);
    }

    @Override
    public RecordedAct apply(String id, ActRequest request) {
        NodeFeeder feeder = feeders.get(id);
        if (feeder == null || closed.get()) {
            throw new UnavailableException(NOT_RUN);
        }
        feeder.worker.request(request);
        feeder.wake();
        // It may wait for one decision, and then needs its own.
        Instant end = Instant.now().plus(solves.deadline().multipliedBy(2)).plus(MARGIN);
        while (!Threads.await(request.answer(), HEARTBEAT)) {
            Health disk = store.readiness();
            if (!disk.up()) {
                request.withdraw(disk.detail());
            }
            if (Instant.now().isAfter(end) || Thread.currentThread().isInterrupted()) {
                request.abandon("the feeder did not answer in time");
            }
        }
        return Threads.result(request.answer());
    }

    /** Whatever waits behind the decisions in hand stays in the journal for the next start. */
    @Override
    public void close() {
        if (!closed.compareAndSet(false, true)) {
            return;
        }
        timers.shutdown();
        feeders.values().forEach(feeder -> {
            feeder.worker.stop();
            feeder.saveSoon();
        });
        Instant end = Instant.now().plus(solves.deadline()).plus(MARGIN);
        while (!feeders.values().stream().allMatch(NodeFeeder::isIdle)
                && store.readiness().up()
                && Instant.now().isBefore(end)) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
        turns.shutdown();
        feeders.values().forEach(feeder -> feeder.worker.close(NOT_RUN));
        solves.close();
        field.close();
    }
}
