package org.feedertwin.service.kafka;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.feedertwin.service.Logs;
import org.feedertwin.testing.Ports;
import org.jspecify.annotations.Nullable;

/**
 * A real one-node Kafka cluster in this process, on loopback. It creates no topic by itself. Its plain listener admits
 * anyone to everything; those of its {@link BrokerLocks} check who asks, and for what.
 */
public final class TestBroker implements AutoCloseable {
    private static final AtomicInteger NAMESPACES = new AtomicInteger();
    private static @Nullable TestBroker shared;

    private final int port = Ports.free();
    private final Map<String, String> settings = new HashMap<>();
    private final BrokerLocks locks;
    private @Nullable KafkaRaftServer server;

    public TestBroker(Path home, Map<String, String> overrides) throws Exception {
        Logs.toStandardError();
        int controllerPort = Ports.free();
        Path folder = Files.createDirectories(home.resolve("data"));
        locks = new BrokerLocks(home, address());
        String listeners = "CLIENTS://" + address() + "," + locks.listeners();
        settings.putAll(locks.brokerSettings());
        settings.put("process.roles", "broker,controller");
        settings.put("node.id", "1");
        settings.put("log.dirs", folder.toString());
        settings.put("controller.quorum.voters", "1@127.0.0.1:" + controllerPort);
        settings.put("listeners", listeners + ",CONTROLLER://127.0.0.1:" + controllerPort);
        settings.put("advertised.listeners", listeners);
        settings.put(
                "listener.security.protocol.map", "CLIENTS:PLAINTEXT,CONTROLLER:PLAINTEXT," + BrokerLocks.PROTOCOLS);
        settings.put("controller.listener.names", "CONTROLLER");
        settings.put("inter.broker.listener.name", "CLIENTS");
        settings.put("auto.create.topics.enable", "false");
        settings.put("offsets.topic.replication.factor", "1");
        settings.put("offsets.topic.num.partitions", "1");
        settings.put("transaction.state.log.replication.factor", "1");
        settings.put("transaction.state.log.min.isr", "1");
        settings.put("transaction.state.log.num.partitions", "1");
        settings.put("group.initial.rebalance.delay.ms", "0");
        settings.put("log.cleaner.dedupe.buffer.size", String.valueOf(2 << 20));
        settings.put("log.index.size.max.bytes", String.valueOf(256 << 10));
        settings.put("num.network.threads", "1");
        settings.put("num.io.threads", "2");
        settings.put("background.threads", "2");
        settings.putAll(overrides);
        new Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
                .setNodeId(1)
                .setClusterId(Uuid.randomUuid().toString())
                .addDirectory(folder.toString())
                .setMetadataLogDirectory(folder.toString())
                .setControllerListenerName("CONTROLLER")
                .setReleaseVersion(MetadataVersion.latestProduction())
                .run();
        start();
    }

    /** One for all the tests of this process, which keep apart by their namespaces. */
    public static synchronized TestBroker shared() {
        if (shared == null) {
            try {
                Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target", "kafka")), "broker");
                shared = new TestBroker(folder.toAbsolutePath(), Map.of());
            } catch (Exception e) {
                throw new AssertionError("Kafka did not start", e);
            }
        }
        return shared;
    }

    /** Settings for a fleet of its own on this broker. */
    KafkaSettings fleet(int partitions) {
        String namespace = "fleet" + NAMESPACES.incrementAndGet();
        return new KafkaSettings(address(), Map.of("namespace", namespace, "partitions", String.valueOf(partitions)));
    }

    public int partitions(String topic) throws Exception {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", address()))) {
            return admin.describeTopics(List.of(topic))
                    .allTopicNames()
                    .get()
                    .get(topic)
                    .partitions()
                    .size();
        }
    }

    public BrokerLocks locks() {
        return locks;
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    /** Starts again on the same port and data. */
    void start() {
        server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
        server.startup();
    }

    void stop() {
        if (server != null) {
            server.shutdown();
            server.awaitShutdown();
            server = null;
        }
    }

    @Override
    public void close() {
        stop();
    }
}
