package org.feedertwin.service.kafka;

import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Observer;

/** What one instance's stream tasks share with each other, and with the threads that serve operators. */
final class Fleet {
    static final String MOVING = "the feeder is moving between instances";

    /** Under which messages of no served feeder are counted, since senders could make up any number of ids. */
    static final String NO_FEEDER = "";

    private final Topics topics;
    private final FeederCatalog catalog;
    private final SolveQueue solves;
    private final Observer observer;
    private final BooleanSupplier brokerAnswers;
    private final long intervals;
    private final Map<String, Lane> lanes = new ConcurrentSkipListMap<>();
    private final Map<Object, Long> beatNanosByTask = new ConcurrentHashMap<>();
    private final AtomicInteger catalogVersion = new AtomicInteger();
    private volatile boolean stopping;

    Fleet(
            Topics topics,
            FeederCatalog catalog,
            SolveQueue solves,
            Observer observer,
            BooleanSupplier brokerAnswers,
            long intervals) {
        this.intervals = intervals;
        this.topics = topics;
        this.catalog = catalog;
        this.solves = solves;
        this.observer = observer;
        this.brokerAnswers = brokerAnswers;
    }

    Topics topics() {
        return topics;
    }

    FeederCatalog catalog() {
        return catalog;
    }

    SolveQueue solves() {
        return solves;
    }

    Observer observer() {
        return observer;
    }

    boolean brokerAnswers() {
        return brokerAnswers.getAsBoolean();
    }

    /** How many intervals each feeder is to decide. */
    long intervals() {
        return intervals;
    }

    void pollCatalog() {
        if (!catalog.poll().isEmpty()) {
            catalogVersion.incrementAndGet();
        }
    }

    int catalogVersion() {
        return catalogVersion.get();
    }

    void opened(Lane lane) {
        lanes.put(lane.id(), lane);
        observer.serving(lane.view());
    }

    void closed(Lane lane) {
        if (lanes.remove(lane.id(), lane)) {
            observer.released(lane.id());
        }
    }

    /** In order of id. */
    Collection<Lane> lanes() {
        return lanes.values();
    }

    Optional<Lane> lane(String id) {
        return Optional.ofNullable(lanes.get(id));
    }

    void beat(Object task) {
        beatNanosByTask.put(task, System.nanoTime());
    }

    void ended(Object task) {
        beatNanosByTask.remove(task);
    }

    /** Whether some task has not kept time for this long. */
    boolean stalledFor(Duration time) {
        return beatNanosByTask.values().stream().anyMatch(beat -> System.nanoTime() - beat > time.toNanos());
    }

    /** From now on no solve is begun. What waits is in the journal, for the next owner. */
    void stop() {
        stopping = true;
    }

    boolean isStopping() {
        return stopping;
    }
}
