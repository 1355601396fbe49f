package org.feedertwin.service.mqtt;

import java.io.IOException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.service.Health;
import org.feedertwin.service.Logs;
import org.feedertwin.service.Threads;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** An MQTT 3.1.1 client at QoS 1 that keeps connecting, and subscribes again each time, until it is closed. */
public final class MqttLink implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(MqttLink.class);
    private static final long FIRST_PAUSE_MS = 100;
    private static final long LONGEST_PAUSE_MS = 2000;
    private static final Duration FAREWELL = Duration.ofSeconds(5);

    /** Whether the broker keeps subscriptions and messages while the client is away. */
    public enum Session {
        PERSISTENT,
        CLEAN
    }

    @FunctionalInterface
    public interface Listener {
        /** On the network's thread, which also hears the broker's confirmations: never publish from here. */
        void message(MqttDelivery delivery);

        /** Connected and subscribed. It is called on the link's own thread, which may publish. */
        default void connected() {}

        default void disconnected() {}
    }

    private final MqttSettings settings;
    private final String clientId;
    private final Session session;
    private final Listener listener;
    private final Semaphore wake = new Semaphore(0);
    private final Thread keeper = Threads.named("mqtt").newThread(this::keepConnected);
    private volatile Set<String> filters = Set.of();
    private volatile @Nullable MqttConnection connection;
    private volatile String problem = "not yet connected";
    private volatile boolean closed;

    public MqttLink(MqttSettings settings, String clientId, Session session, Listener listener) {
        Logs.toStandardError();
        this.settings = settings;
        this.clientId = clientId;
        this.session = session;
        this.listener = listener;
    }

    /** Sets all the filters that it subscribes to, before or after the start. */
    public void listenTo(Collection<String> wanted) {
        filters = Set.copyOf(wanted);
        wake.release();
    }

    /** Returns at once, whether or not the broker is there. */
    public void start() {
        keeper.start();
    }

    public Health readiness() {
        return connection != null
                ? Health.up("connected to " + settings.url())
                : Health.down("no connection to " + settings.url() + ": " + problem);
    }

    /**
     * Completes once the broker has the message. It fails if there is no connection, or that is lost first; nothing is
     * sent again by itself. The call blocks while a hundred others are unconfirmed.
     */
    public CompletableFuture<Void> publish(String topic, byte[] payload, boolean retained) {
        MqttConnection current = connection;
        return current == null
                ? CompletableFuture.failedFuture(new IOException(readiness().detail()))
                : current.publish(topic, payload, retained);
    }

    /** Drops the connection, so that a persistent session brings again what was not acknowledged. */
    public void reconnect() {
        MqttConnection current = connection;
        if (current != null) {
            current.connectionLost(new IOException("asked to reconnect"));
        }
    }

    /** Gives the broker a few seconds to confirm what has been published, and disconnects. */
    @Override
    public void close() {
        MqttConnection current = connection;
        if (current != null) {
            current.flush(FAREWELL);
        }
        closed = true;
        wake.release();
        Threads.join(keeper, FAREWELL);
    }

    private void keepConnected() {
        long pauseMs = FIRST_PAUSE_MS;
        while (!closed) {
            long began = System.nanoTime();
            try {
                connectOnce();
            } catch (MqttException | RuntimeException e) {
                report(e);
            }
            boolean lasted = System.nanoTime() - began > TimeUnit.SECONDS.toNanos(5);
            pauseMs = lasted ? FIRST_PAUSE_MS : Math.min(2 * pauseMs, LONGEST_PAUSE_MS);
            pause(pauseMs);
        }
    }

    private void connectOnce() throws MqttException {
        var opened = new MqttConnection(settings, clientId, listener::message);
        try {
            opened.open(settings, session == Session.PERSISTENT);
            Set<String> subscribed = filters;
            opened.subscribe(subscribed);
            connection = opened;
            LOG.debugf("%s is connected to %s", clientId, settings.url());
            problem = "";
            listener.connected();
            CompletableFuture<Void> noticed = opened.lost().thenRun(wake::release);
            while (!closed && !noticed.isDone() && !opened.lost().isDone()) {
                Set<String> wanted = filters;
                opened.unsubscribe(without(subscribed, wanted));
                opened.subscribe(without(wanted, subscribed));
                subscribed = wanted;
                wake.acquireUninterruptibly();
            }
            if (!closed) {
                report(opened.lost().join());
            }
        } finally {
            if (connection != null) {
                connection = null;
                listener.disconnected();
            }
            opened.close();
        }
    }

    private static List<String> without(Set<String> these, Set<String> those) {
        return these.stream().filter(filter -> !those.contains(filter)).toList();
    }

    private void pause(long millis) {
        wake.drainPermits();
        try {
            if (!closed && wake.tryAcquire(millis, TimeUnit.MILLISECONDS)) {
                LOG.debug("Woken early");
            }
        } catch (InterruptedException e) {
            closed = true;
        }
    }

    /** Logs each cause once, however long it lasts. */
    private void report(Throwable failure) {
        Throwable cause = failure instanceof MqttException && failure.getCause() != null ? failure.getCause() : failure;
        String reason = cause instanceof UnknownHostException
                ? "unknown host"
                : Objects.requireNonNullElse(cause.getMessage(), "the broker closed the connection");
        if (!reason.equals(problem) && !closed) {
            LOG.warnf("No connection to the MQTT broker at %s: %s. Trying again.", settings.url(), reason);
        }
        problem = reason;
    }
}
