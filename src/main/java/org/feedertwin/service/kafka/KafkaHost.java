package org.feedertwin.service.kafka;

import java.net.URI;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyQueryMetadata;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.state.HostInfo;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Health;
import org.feedertwin.service.Host;
import org.feedertwin.service.Logs;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Threads;
import org.feedertwin.service.history.History;
import org.feedertwin.service.host.ActRequest;
import org.feedertwin.service.host.SolveQueue;
import org.feedertwin.service.host.Solver;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One instance of a fleet: it runs the twins of the partitions that Kafka Streams gives it. */
public final class KafkaHost implements Host {
    private static final Logger LOG = Logger.getLogger(KafkaHost.class);
    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final Duration ACT_PATIENCE = Duration.ofSeconds(15);
    private static final Duration FAREWELL = Duration.ofSeconds(15);
    private static final int MOST_FAILURES = 5;

    private final KafkaSettings settings;
    private final FeederCatalog catalog;
    private final HostInfo self;
    private final long intervals;
    private final Duration patience;
    private final Cluster cluster;
    private final SolveQueue solves;
    private final LostTransactions lostTransactions;
    private final Thread keeper = Threads.named("fleet").newThread(this::run);
    private final Deque<Long> failureNanos = new ConcurrentLinkedDeque<>();
    private final CompletableFuture<Void> finished = new CompletableFuture<>();
    private volatile Instance instance;
    private volatile @Nullable KafkaStreams streams;
    private volatile boolean joined;
    private volatile String lastFailure = "";
    private boolean closed;

    /**
     * @param advertised the {@code HOST:PORT} at which the other instances reach this one's HTTP server
     * @param intervals it finishes once each of its feeders has decided so many here
     */
    public KafkaHost(KafkaSettings settings, FeederCatalog catalog, Solver solver, String advertised, long intervals) {
        this(settings, catalog, solver, advertised, intervals, PATIENCE);
    }

    /** @param patience how long work may stand still, with the broker there, before liveness fails */
    KafkaHost(
            KafkaSettings settings,
            FeederCatalog catalog,
            Solver solver,
            String advertised,
            long intervals,
            Duration patience) {
        Logs.toStandardError();
        this.settings = settings;
        this.catalog = catalog;
        this.self = hostInfo(advertised);
        this.intervals = intervals;
        this.patience = patience;
        cluster = new Cluster(settings, settings.topics().all());
        solves = new SolveQueue(solver);
        lostTransactions = new LostTransactions(settings);
        instance = instance(Observer.NONE);
    }

    private static HostInfo hostInfo(String advertised) {
        if (!advertised.matches("([\\w.-]+|\\[[\\p{XDigit}:.]+]):\\d{1,5}")) {
            throw new InputException("--advertise must be HOST or HOST:PORT, not " + Names.quote(advertised));
        }
        return HostInfo.buildFromEndpoint(advertised);
    }

    private Instance instance(Observer observer) {
        return new Instance(settings, catalog, solves, observer, () -> cluster.steadyFor(Duration.ZERO), intervals);
    }

    @Override
    public void start(Observer observer) {
        instance = instance(observer);
        cluster.start(observer);
        lostTransactions.start();
        keeper.start();
    }

    private void run() {
        try {
            join(cluster.awaitTopics());
            while (!instance.isStopping()) {
                TimeUnit.MILLISECONDS.sleep(FeederCatalog.POLL.toMillis());
                instance.pollCatalog();
                if (!instance.feeders().isEmpty()
                        && instance.feeders().stream().allMatch(feeder -> feeder.worker.isFinished())) {
                    finished.complete(null);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (KafkaException e) {
            finished.completeExceptionally(new InputException("Kafka Streams cannot start: " + Cluster.describe(e)));
        } catch (RuntimeException e) {
            finished.completeExceptionally(e);
        }
    }

    private synchronized void join(Cluster.Layout layout) {
        if (closed) {
            return;
        }
        Properties properties = settings.streams(layout.replicationFactor());
        properties.put(StreamsConfig.APPLICATION_SERVER_CONFIG, authority(self));
        var created = new KafkaStreams(TwinProcessor.topology(instance, layout), properties);
        created.setUncaughtExceptionHandler(this::threadFailed);
        created.setStateListener((now, before) -> {
            lostTransactions.feedersAreMoving(now == KafkaStreams.State.REBALANCING);
            if (now == KafkaStreams.State.RUNNING) {
                joined = true;
            } else if (now == KafkaStreams.State.ERROR) {
                finished.completeExceptionally(new InputException("Kafka Streams has stopped; the log says why"));
            }
        });
        created.start();
        streams = created;
    }

    private StreamThreadExceptionResponse threadFailed(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof InputException) {
                // A later release's state: leave it as it is, for an instance that can read it.
                finished.completeExceptionally(cause);
                return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
            }
        }
        lastFailure = ": " + Cluster.describe(failure);
        LOG.error("A stream thread failed and is replaced" + lastFailure);
        failureNanos.addFirst(System.nanoTime());
        if (failureNanos.size() > MOST_FAILURES) {
            failureNanos.removeLast();
        }
        // A lasting cause, such as a missing right, must not make this a busy loop.
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        return StreamThreadExceptionResponse.REPLACE_THREAD;
    }

    @Override
    public Health readiness() {
        Health broker = cluster.readiness();
        KafkaStreams running = streams;
        // A later rebalance leaves it ready: every instance takes part in one, and most feeders stay where they are.
        boolean serving = running != null && joined && running.state().isRunningOrRebalancing();
        return !broker.up() || serving ? broker : Health.down("not a member of the fleet yet" + lastFailure);
    }

    @Override
    public Health liveness() {
        Optional<String> stuck = solves.stuckFor(patience);
        if (stuck.isPresent()) {
            return Health.down("the twin of " + stuck.get() + " does not answer");
        }
        if (cluster.steadyFor(patience)) {
            long recent = failureNanos.stream()
                    .filter(at -> System.nanoTime() - at < patience.toNanos())
                    .count();
            if (recent >= MOST_FAILURES) {
                return Health.down("the stream threads keep failing" + lastFailure);
            }
            if (instance.stalledFor(patience)) {
                return Health.down("a stream thread has stood still for " + patience.toSeconds() + " s");
            }
        }
        return Health.up("running " + instance.feeders().size() + " feeders");
    }

    @Override
    public CompletableFuture<Void> finished() {
        return finished;
    }

    @Override
    public List<FeederView> feeders() {
        return instance.feeders().stream().map(instance::view).toList();
    }

    @Override
    public Optional<FeederView> feeder(String id) {
        return instance.feeder(id).map(instance::view);
    }

    @Override
    public History history(String id) {
        return running(id).history;
    }

    @Override
    public RecordedAct apply(String id, ActRequest request) {
        Health broker = cluster.readiness();
        if (!broker.up()) {
            throw new UnavailableException(broker.detail());
        }
        running(id).worker.request(request);
        if (!Threads.await(request.answer(), ACT_PATIENCE.plus(solves.deadline()))) {
            request.abandon("the act was not confirmed in time");
        }
        return Threads.result(request.answer());
    }

    private KafkaFeeder running(String id) {
        return instance.feeder(id).orElseThrow(() -> new UnavailableException(Instance.MOVING));
    }

    @Override
    public Optional<URI> owner(String id) {
        if (catalog.twin(id).isEmpty() || instance.feeder(id).isPresent()) {
            return Optional.empty();
        }
        return Optional.of(ask(running -> running.queryMetadataForKey(FeederStore.NAME, id, new StringSerializer()))
                .map(KeyQueryMetadata::activeHost)
                .filter(this::isPeer)
                .map(KafkaHost::address)
                .orElseThrow(() -> new UnavailableException(Instance.MOVING)));
    }

    @Override
    public List<URI> peers() {
        return ask(KafkaStreams::metadataForAllStreamsClients).orElse(List.of()).stream()
                .map(StreamsMetadata::hostInfo)
                .filter(this::isPeer)
                .distinct()
                .map(KafkaHost::address)
                .toList();
    }

    /** Empty while this instance is no member. */
    private <T> Optional<T> ask(Function<KafkaStreams, @Nullable T> question) {
        try {
            return Optional.ofNullable(streams).map(question);
        } catch (StreamsException | IllegalStateException e) {
            return Optional.empty();
        }
    }

    private boolean isPeer(HostInfo host) {
        return !host.equals(self) && !host.equals(HostInfo.unavailable());
    }

    private static URI address(HostInfo host) {
        return URI.create("http://" + authority(host));
    }

    private static String authority(HostInfo host) {
        return Addresses.authority(host.host(), host.port());
    }

    /** Publishes the decisions in hand, commits, and leaves the group, so that the others take over at once. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        instance.stop();
        KafkaStreams running = streams;
        if (running != null) {
            long end = System.nanoTime() + solves.deadline().plus(FAREWELL).toNanos();
            while (instance.feeders().stream()
                            .anyMatch(feeder -> feeder.worker.solve().isPresent())
                    && instance.brokerAnswers()
                    && System.nanoTime() - end < 0) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
            }
            running.close(instance.brokerAnswers() ? FAREWELL : Duration.ofSeconds(1));
        }
        keeper.interrupt();
        lostTransactions.close();
        cluster.close();
        solves.close();
    }
}
