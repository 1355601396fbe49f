package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Observer;
import org.feedertwin.service.host.FeederWorker;
import org.feedertwin.service.host.SolveQueue;

/** What one instance's stream tasks share with each other, and with the threads that serve operators. */
final class Instance {
    static final String MOVING = "the feeder is moving between instances";

    /** Under which messages of no served feeder are counted, since senders could make up any number of ids. */
    static final String NO_FEEDER = "";

    private final KafkaSettings settings;
    private final FeederCatalog catalog;
    private final SolveQueue solves;
    private final Observer observer;
    private final BooleanSupplier brokerAnswers;
    private final long intervals;
    private final Map<String, KafkaFeeder> feeders = new ConcurrentSkipListMap<>();
    private final Map<Object, Long> beatNanosByTask = new ConcurrentHashMap<>();
    private final AtomicInteger catalogVersion = new AtomicInteger();
    private volatile boolean stopping;

    Instance(
            KafkaSettings settings,
            FeederCatalog catalog,
            SolveQueue solves,
            Observer observer,
            BooleanSupplier brokerAnswers,
            long intervals) {
        this.intervals = intervals;
        this.settings = settings;
        this.catalog = catalog;
        this.solves = solves;
        this.observer = observer;
        this.brokerAnswers = brokerAnswers;
    }

    Topics topics() {
        return settings.topics();
    }

    HistoryTopic history() {
        return new HistoryTopic(settings);
    }

    FeederCatalog catalog() {
        return catalog;
    }

    FeederWorker.Shared shared(InstantSource clock) {
        return new FeederWorker.Shared(solves, observer, clock, intervals);
    }

    Observer observer() {
        return observer;
    }

    boolean brokerAnswers() {
        return brokerAnswers.getAsBoolean();
    }

    void pollCatalog() {
        if (!catalog.poll().isEmpty()) {
            catalogVersion.incrementAndGet();
        }
    }

    int catalogVersion() {
        return catalogVersion.get();
    }

    FeederView view(KafkaFeeder feeder) {
        return feeder.worker.view(catalog.problem(feeder.worker.id()).orElse(null));
    }

    void opened(KafkaFeeder feeder) {
        feeders.put(feeder.worker.id(), feeder);
        if (stopping) {
            feeder.worker.stop();
        }
        observer.serving(view(feeder));
    }

    void closed(KafkaFeeder feeder) {
        if (feeders.remove(feeder.worker.id(), feeder)) {
            observer.released(feeder.worker.id());
        }
    }

    /** In order of id. */
    Collection<KafkaFeeder> feeders() {
        return feeders.values();
    }

    Optional<KafkaFeeder> feeder(String id) {
        return Optional.ofNullable(feeders.get(id));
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
        feeders.values().forEach(feeder -> feeder.worker.stop());
    }

    boolean isStopping() {
        return stopping;
    }
}
