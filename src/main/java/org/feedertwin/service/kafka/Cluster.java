package org.feedertwin.service.kafka;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.feedertwin.format.InputException;
import org.feedertwin.service.Health;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Threads;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Waits for the cluster, creates the topics that are missing, and from then on watches whether it answers. */
final class Cluster implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Cluster.class);
    private static final Duration PAUSE = Duration.ofSeconds(2);
    private static final String BROKER = "kafka";
    private static final int TIMEOUT_MS = 5_000;
    private static final int USUAL_REPLICATION = 3;

    /** @param partitions of each topic that the stream application reads */
    record Layout(int partitions, int replicationFactor) {}

    private final KafkaSettings settings;
    private final List<String> needed;
    private final Thread watcher = Threads.named("kafka-cluster").newThread(this::watch);
    private final CountDownLatch prepared = new CountDownLatch(1);
    private final Map<String, String> lastCauseByJob = new ConcurrentHashMap<>();
    private volatile Observer observer = Observer.NONE;
    private volatile @Nullable Layout layout;
    private volatile long reachedNanos;
    private volatile @Nullable String problem = "not connected yet";

    /** @param needed only these are looked at, since a gateway may have no rights to the others */
    Cluster(KafkaSettings settings, List<String> needed) {
        this.settings = settings;
        this.needed = needed;
    }

    void start(Observer told) {
        observer = told;
        observer.broker(BROKER, false);
        watcher.start();
    }

    /** Waits until the topics exist. */
    Layout awaitTopics() throws InterruptedException {
        prepared.await();
        return Objects.requireNonNull(layout);
    }

    /** Waits until the cluster answers and the topics exist; false if the caller gives up first. */
    boolean awaitUsable(BooleanSupplier givenUp) {
        while (problem != null && !givenUp.getAsBoolean()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
        }
        return !givenUp.getAsBoolean();
    }

    /** Logs a client's failure, unless it is the same as its last, and waits a little before the next try. */
    void pauseAfter(String job, Exception failure) {
        String cause = describe(failure);
        if (!cause.equals(lastCauseByJob.put(job, cause)) && problem == null) {
            LOG.warnf("Cannot %s: %s. Trying again.", job, cause);
        }
        LockSupport.parkNanos(PAUSE.toNanos() / 2);
    }

    Health readiness() {
        String now = problem;
        return now == null
                ? Health.up("connected to Kafka at " + settings.servers())
                : Health.down("cannot use Kafka at " + settings.servers() + ": " + now);
    }

    /** Whether every probe has been answered for this long. */
    boolean steadyFor(Duration time) {
        return problem == null && System.nanoTime() - reachedNanos >= time.toNanos();
    }

    private void watch() {
        try {
            while (true) {
                // A client is made afresh after each fault, since making one fails while the host's name is unknown.
                Admin admin = null;
                try {
                    admin = Admin.create(settings.admin());
                    probe(admin);
                } catch (ExecutionException | KafkaException | InputException e) {
                    report(describe(e));
                } finally {
                    if (admin != null) {
                        admin.close(Duration.ZERO);
                    }
                }
                TimeUnit.MILLISECONDS.sleep(PAUSE.toMillis());
            }
        } catch (InterruptedException | KafkaException e) {
            problem = "stopped";
        }
    }

    private void probe(Admin admin) throws ExecutionException, InterruptedException {
        while (true) {
            admin.describeCluster(new DescribeClusterOptions().timeoutMs(TIMEOUT_MS))
                    .nodes()
                    .get();
            if (layout == null) {
                layout = prepare(admin, replicationFactor(admin));
                prepared.countDown();
            }
            report(null);
            TimeUnit.MILLISECONDS.sleep(PAUSE.toMillis());
        }
    }

    /** Brokers that are down count too: a topic that is made while one is away must not keep too few replicas for good. */
    private int replicationFactor(Admin admin) throws ExecutionException, InterruptedException {
        if (settings.replicationFactor().isPresent()) {
            return settings.replicationFactor().get();
        }
        String telemetry = settings.topics().telemetry();
        Optional<TopicDescription> existing = await(
                "describe the topic " + telemetry,
                Objects.requireNonNull(admin.describeTopics(List.of(telemetry))
                        .topicNameValues()
                        .get(telemetry)),
                UnknownTopicOrPartitionException.class);
        var everyBroker = new DescribeClusterOptions().timeoutMs(TIMEOUT_MS).includeFencedBrokers(true);
        // A cluster before Kafka 4 cannot list them.
        Optional<Collection<Node>> registered = await(
                "list the brokers", admin.describeCluster(everyBroker).nodes(), UnsupportedVersionException.class);
        int brokers = (registered.isPresent()
                        ? registered.get()
                        : admin.describeCluster().nodes().get())
                .size();
        return Math.max(
                Math.min(brokers, USUAL_REPLICATION),
                existing.map(topic -> Math.min(
                                USUAL_REPLICATION,
                                topic.partitions().get(0).replicas().size()))
                        .orElse(1));
    }

    private Layout prepare(Admin admin, int replicationFactor) throws ExecutionException, InterruptedException {
        String telemetry = settings.topics().telemetry();
        Map<String, Integer> found = partitionCounts(admin);
        int partitions = found.getOrDefault(telemetry, settings.partitions());
        List<NewTopic> missing = needed.stream()
                .filter(name -> !found.containsKey(name))
                .map(name -> newTopic(name, partitions, replicationFactor))
                .toList();
        for (var creation : admin.createTopics(missing).values().entrySet()) {
            await("create the topic " + creation.getKey(), creation.getValue(), TopicExistsException.class);
        }
        // Another process may have created some of them first, and a new topic takes a moment to be known.
        Map<String, Integer> counts = partitionCounts(admin);
        for (int attempt = 0; counts.size() < needed.size() && attempt < 50; attempt++) {
            TimeUnit.MILLISECONDS.sleep(100);
            counts = partitionCounts(admin);
        }
        int expected = counts.getOrDefault(telemetry, partitions);
        for (String name : settings.topics().inputs()) {
            int count = counts.getOrDefault(name, 0);
            if (needed.contains(name) && count != expected) {
                throw new InputException("the topic " + name + " has " + count + " partitions, and must have "
                        + expected + " as " + telemetry + " has");
            }
        }
        return new Layout(expected, replicationFactor);
    }

    /** All replicas but one must have a record. Where their number is left to the brokers, so is this. */
    static Map<String, String> inSync(int replicationFactor) {
        return replicationFactor < 0
                ? Map.of()
                : Map.of(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, String.valueOf(Math.max(1, replicationFactor - 1)));
    }

    private NewTopic newTopic(String name, int partitions, int replicationFactor) {
        var config = new HashMap<String, String>();
        config.putAll(inSync(replicationFactor));
        if (name.equals(settings.topics().acts())) {
            config.put(TopicConfig.RETENTION_MS_CONFIG, "-1");
        } else if (name.equals(settings.topics().history())) {
            config.put(
                    TopicConfig.RETENTION_MS_CONFIG,
                    String.valueOf(Duration.ofDays(HistoryTopic.DAYS).toMillis()));
        }
        return new NewTopic(name, partitions, (short) replicationFactor).configs(config);
    }

    private Map<String, Integer> partitionCounts(Admin admin) throws ExecutionException, InterruptedException {
        var counts = new HashMap<String, Integer>();
        var options = new DescribeTopicsOptions().timeoutMs(TIMEOUT_MS);
        for (var asked : admin.describeTopics(needed, options).topicNameValues().entrySet()) {
            await("describe the topic " + asked.getKey(), asked.getValue(), UnknownTopicOrPartitionException.class)
                    .ifPresent(
                            topic -> counts.put(topic.name(), topic.partitions().size()));
        }
        return counts;
    }

    private static <T> Optional<T> await(String job, KafkaFuture<T> future, Class<? extends KafkaException> harmless)
            throws ExecutionException, InterruptedException {
        try {
            return Optional.ofNullable(future.get());
        } catch (ExecutionException e) {
            if (harmless.isInstance(e.getCause())) {
                return Optional.empty();
            }
            throw new KafkaException("cannot " + job, e);
        }
    }

    private void report(@Nullable String now) {
        if (now == null && problem != null) {
            LOG.infof("Connected to Kafka at %s", settings.servers());
            reachedNanos = System.nanoTime();
        } else if (now != null && !now.equals(problem)) {
            LOG.warnf("Cannot use Kafka at %s: %s. Trying again.", settings.servers(), now);
        }
        if ((now == null) != (problem == null)) {
            observer.broker(BROKER, now == null);
        }
        problem = now;
    }

    /** The messages of a failure and its causes, without Kafka's wrappers. */
    static String describe(Throwable failure) {
        var messages = new LinkedHashSet<String>();
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof TimeoutException) {
                return "no broker answers";
            }
            if (!(cause instanceof ExecutionException)) {
                messages.add(Objects.requireNonNullElse(
                        cause.getMessage(), cause.getClass().getSimpleName()));
            }
        }
        return messages.stream().limit(3).collect(Collectors.joining(": "));
    }

    @Override
    public void close() {
        watcher.interrupt();
    }
}
