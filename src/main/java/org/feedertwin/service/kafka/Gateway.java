package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.Health;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Service;
import org.feedertwin.service.Threads;
import org.feedertwin.service.mqtt.CommandEcho;
import org.feedertwin.service.mqtt.MqttDelivery;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.service.mqtt.MqttSettings;

/**
 * Carries telemetry from MQTT to Kafka, and commands, decisions and rejections back. Each side is acknowledged only for
 * what the other has taken, so after a fault a message may come twice but is never lost. Twins and devices ignore
 * repeats.
 */
public final class Gateway implements Service {
    private static final Duration FAREWELL = Duration.ofSeconds(5);
    private static final Duration GLANCE = Duration.ofMillis(100);
    private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(1);

    private final KafkaSettings kafka;
    private final String clientId;
    private final Set<String> feeders;
    private final Cluster cluster;
    private final MqttLink link;
    private final CommandEcho echo;
    private final Uplink uplink;
    private final Thread downlink = Threads.named("gateway-down").newThread(this::keepDelivering);
    private final AtomicInteger connections = new AtomicInteger();
    private final CompletableFuture<Void> finished = new CompletableFuture<>();
    private volatile Observer observer = Observer.NONE;
    private volatile List<String> undelivered = List.of();
    private Instant checkAt = Instant.MIN;
    private volatile boolean delivering;
    private volatile boolean closed;

    /**
     * @param clientId names its MQTT session and its place in Kafka, so each gateway needs its own
     * @param feeders the ids of those that it carries; empty for all
     */
    public Gateway(KafkaSettings kafka, MqttSettings mqtt, String clientId, Set<String> feeders) {
        this(kafka, mqtt, clientId, feeders, CommandEcho.PATIENCE);
    }

    /** @param patience how long a command may take to be read back from the MQTT broker */
    Gateway(KafkaSettings kafka, MqttSettings mqtt, String clientId, Set<String> feeders, Duration patience) {
        this.kafka = kafka;
        this.clientId = clientId;
        this.feeders = feeders.stream().map(Names::normal).collect(Collectors.toSet());
        link = new MqttLink(mqtt, clientId, MqttLink.Session.PERSISTENT, new Ear());
        echo = new CommandEcho(mqtt, clientId, patience);
        cluster = new Cluster(kafka, kafka.topics().external());
        uplink = new Uplink(kafka, cluster);
    }

    private final class Ear implements MqttLink.Listener {
        @Override
        public void message(MqttDelivery delivery) {
            uplink.offer(delivery);
        }

        @Override
        public void connected() {
            connections.incrementAndGet();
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
        cluster.start(told);
        uplink.start(told);
        downlink.start();
        link.listenTo(
                feeders.isEmpty()
                        ? Topic.inbound(null)
                        : feeders.stream()
                                .flatMap(id -> Topic.inbound(id).stream())
                                .toList());
        link.start();
        if (feeders.isEmpty()) {
            echo.listenToAll();
        } else {
            echo.listenTo(feeders);
        }
        echo.start();
    }

    private void keepDelivering() {
        while (cluster.awaitUsable(() -> closed)) {
            try {
                if (link.readiness().up()) {
                    deliver();
                } else {
                    LockSupport.parkNanos(GLANCE.toNanos());
                }
            } catch (KafkaException e) {
                cluster.pauseAfter("read the commands", e);
            } finally {
                delivering = false;
            }
        }
    }

    /** Lasts as long as one MQTT connection, since a broker that has restarted may have lost its retained commands. */
    private void deliver() {
        int connection = connections.get();
        String group = kafka.topics().namespace() + ".gateway." + clientId;
        try (var reader = new OutboundReader(kafka, group, id -> feeders.isEmpty() || feeders.contains(id))) {
            var departed = new DepartedDevices();
            while (!closed && connection == connections.get() && publish(departed.withClearances(reader.poll()))) {
                reader.commit();
                delivering = true;
                checkDelivery();
            }
        }
    }

    private void checkDelivery() {
        if (Instant.now().isAfter(checkAt)) {
            checkAt = Instant.now().plus(BETWEEN_CHECKS);
            undelivered = echo.failingFeeders();
            observer.undelivered(undelivered.size());
        }
    }

    private boolean publish(List<OutboundReader.Outbound> batch) {
        CompletableFuture<Void> all = CompletableFuture.allOf(batch.stream()
                .map(message -> link.publish(message.topic().name(), message.payload(), message.isRetained()))
                .toArray(CompletableFuture<?>[]::new));
        while (!Threads.await(all, GLANCE)) {
            if (closed) {
                return false;
            }
        }
        if (all.isCompletedExceptionally()) {
            return false;
        }
        batch.stream()
                .filter(message -> message.topic().kind() == Topic.Kind.COMMAND && message.payload().length > 0)
                .forEach(message ->
                        echo.expectAlso(message.topic().feeder(), CommandJson.read(message.payload(), null)));
        return true;
    }

    /** It stays ready, since it still carries readings, and a restart would not mend the broker's rules. */
    private String deliveryFaults() {
        List<String> failing = undelivered;
        return failing.isEmpty() ? "" : "; the MQTT broker does not pass on the commands of " + Names.list(failing);
    }

    @Override
    public Health readiness() {
        Health mqtt = link.readiness();
        Health broker = cluster.readiness();
        return Stream.of(mqtt, broker)
                .filter(side -> !side.up())
                .findFirst()
                .or(() -> uplink.problem().map(Health::down))
                .orElseGet(() -> delivering
                        ? Health.up(mqtt.detail() + ", and " + broker.detail() + deliveryFaults())
                        : Health.down("not reading the commands yet"));
    }

    @Override
    public Health liveness() {
        return closed || (downlink.isAlive() && uplink.isAlive())
                ? Health.up("carrying messages")
                : Health.down("a thread of the gateway has ended");
    }

    @Override
    public CompletableFuture<Void> finished() {
        return finished;
    }

    @Override
    public void close() {
        closed = true;
        uplink.close();
        Threads.join(downlink, FAREWELL);
        link.close();
        echo.close();
        cluster.close();
    }
}
