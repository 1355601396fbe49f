package org.feedertwin.service.mqtt;

import io.moquette.broker.Server;
import io.moquette.broker.config.IConfig;
import io.moquette.broker.config.MemoryConfig;
import io.moquette.broker.security.IAuthorizatorPolicy;
import io.moquette.broker.subscriptions.Topic;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.feedertwin.format.InputException;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.Logs;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;

/** An MQTT 3.1.1 broker inside this process. It keeps nothing on disk, so its sessions end with the process. */
public final class EmbeddedBroker implements AutoCloseable {
    /** Above the limit of a payload, so that one somewhat too large is refused with a reason and not cut off. */
    private static final int LARGEST_PACKET_BYTES = 8 * Payloads.MAX_BYTES;

    private final Server server = new Server();
    private final MqttSettings access;
    private final CompletableFuture<ReadingStore> intake = new CompletableFuture<>();
    private final AtomicBoolean closed = new AtomicBoolean();

    /** Takes the readings that the broker is sent. */
    @FunctionalInterface
    public interface ReadingStore {
        /** Completes once the message may be acknowledged. */
        CompletableFuture<Void> store(String topic, byte[] payload);
    }

    /**
     * Starts it.
     *
     * @param port 0 for any that is free
     * @param accounts with none it admits anyone, which is allowed on loopback only
     * @param forNode whether readings wait for {@link #storeWith}, and are acknowledged only once that has them
     */
    public EmbeddedBroker(InetAddress address, int port, Accounts accounts, boolean forNode) {
        if (accounts.isEmpty() && !address.isLoopbackAddress()) {
            throw new InputException("beyond loopback the embedded broker needs passwords: give --mqtt-users FILE");
        }
        Logs.toStandardError();
        int free = Addresses.freePort(address, port, "--mqtt-port");
        String ownUser = "feedertwin-" + UUID.randomUUID();
        var ownPassword = new Secret(UUID.randomUUID().toString());
        Accounts all = accounts.with(ownUser, ownPassword);
        access = new MqttSettings(MqttSettings.url(Addresses.authority(address, free)), ownUser, ownPassword, null);
        try {
            server.startServer(
                    config(address, free, accounts.isEmpty()),
                    List.of(),
                    null,
                    (client, user, password) -> accounts.isEmpty() || all.admits(user, password),
                    new Policy());
            WriteRoom.install(
                    server,
                    () -> forNode
                            ? List.of(new StoreBeforeAcknowledging(intake), new AwaitSession())
                            : List.of(new AwaitSession()));
        } catch (IOException e) {
            throw new InputException("the embedded broker did not start: " + e.getMessage());
        }
    }

    /** One that admits anyone on loopback. */
    public static EmbeddedBroker onLoopback(int port) {
        return new EmbeddedBroker(InetAddress.getLoopbackAddress(), port, Accounts.NONE, false);
    }

    public void storeWith(ReadingStore node) {
        intake.complete(node);
    }

    /** How this process's own clients reach it. */
    public MqttSettings access() {
        return access;
    }

    private static IConfig config(InetAddress address, int port, boolean anonymous) {
        var settings = new Properties();
        settings.setProperty(IConfig.HOST_PROPERTY_NAME, address.getHostAddress());
        settings.setProperty(IConfig.PORT_PROPERTY_NAME, String.valueOf(port));
        settings.setProperty(IConfig.ALLOW_ANONYMOUS_PROPERTY_NAME, String.valueOf(anonymous));
        settings.setProperty(io.moquette.BrokerConstants.ALLOW_ZERO_BYTE_CLIENT_ID_PROPERTY_NAME, "true");
        settings.setProperty(IConfig.PERSISTENCE_ENABLED_PROPERTY_NAME, "false");
        settings.setProperty(IConfig.ENABLE_TELEMETRY_NAME, "false");
        settings.setProperty(IConfig.BUFFER_FLUSH_MS_PROPERTY_NAME, "0");
        settings.setProperty(IConfig.NETTY_MAX_BYTES_PROPERTY_NAME, String.valueOf(LARGEST_PACKET_BYTES));
        // Moquette drops a message when this queue is full.
        settings.setProperty(IConfig.SESSION_QUEUE_SIZE, "65536");
        return new MemoryConfig(settings);
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            server.stopServer();
        }
    }

    private static final class Policy implements IAuthorizatorPolicy {
        @Override
        public boolean canWrite(Topic topic, @Nullable String user, String client) {
            return user == null || AccessRules.mayWrite(user, topic.toString());
        }

        @Override
        public boolean canRead(Topic topic, @Nullable String user, String client) {
            return user == null || AccessRules.mayRead(user, topic.toString());
        }
    }
}
