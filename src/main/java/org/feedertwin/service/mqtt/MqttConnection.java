package org.feedertwin.service.mqtt;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.eclipse.paho.client.mqttv3.IMqttActionListener;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.feedertwin.service.Threads;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * One connection, from its opening to its loss. Each has a Paho client of its own, so that an acknowledgement which
 * comes late cannot release another message that has since been given the same number.
 */
final class MqttConnection implements MqttCallback {
    private static final Logger LOG = Logger.getLogger(MqttConnection.class);
    private static final int QOS = 1;
    private static final int WINDOW = 100;

    /** Some managed brokers take no more in one SUBSCRIBE. */
    private static final int FILTERS_A_REQUEST = 8;

    private static final int KEEP_ALIVE_S = 15;
    private static final int CONNECT_TIMEOUT_S = 10;
    private static final long ANSWER_TIMEOUT_MS = 30_000;
    private static final int REFUSED_SUBSCRIPTION = 0x80;

    private final MqttAsyncClient client;
    private final Consumer<MqttDelivery> receiver;
    private final Semaphore window = new Semaphore(WINDOW, true);
    private final AtomicLong published = new AtomicLong();
    private final Map<Long, CompletableFuture<Void>> unconfirmed = new ConcurrentHashMap<>();
    private final CompletableFuture<Throwable> lost = new CompletableFuture<>();

    MqttConnection(MqttSettings settings, String clientId, Consumer<MqttDelivery> receiver) throws MqttException {
        this.receiver = receiver;
        client = new GuardedClient(settings, clientId);
        client.setManualAcks(true);
    }

    void open(MqttSettings settings, boolean persistent) throws MqttException {
        var options = new MqttConnectOptions();
        options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
        options.setCleanSession(!persistent);
        options.setKeepAliveInterval(KEEP_ALIVE_S);
        options.setConnectionTimeout(CONNECT_TIMEOUT_S);
        options.setMaxInflight(2 * WINDOW);
        options.setHttpsHostnameVerificationEnabled(true);
        if (settings.isSecure() && settings.tls() != null) {
            options.setSocketFactory(settings.tls().getSocketFactory());
        }
        if (settings.user() != null) {
            options.setUserName(settings.user());
        }
        if (settings.password() != null) {
            options.setPassword(settings.password().reveal().toCharArray());
        }
        client.setCallback(this);
        client.connect(options).waitForCompletion(ANSWER_TIMEOUT_MS);
    }

    void subscribe(Collection<String> filters) throws MqttException {

        List<String> all = List.copyOf(filters);
        for (int from = 0; from < all.size(); from += FILTERS_A_REQUEST) {
            String[] some = all.subList(from, Math.min(all.size(), from + FILTERS_A_REQUEST))
                    .toArray(String[]::new);
            IMqttToken answer = client.subscribe(
                    some, IntStream.range(0, some.length).map(i -> QOS).toArray());
            answer.waitForCompletion(ANSWER_TIMEOUT_MS);
            if (IntStream.of(answer.getGrantedQos()).anyMatch(granted -> granted == REFUSED_SUBSCRIPTION)) {
                throw new MqttException(new IOException("the broker refused a subscription; check its access rules"));
            }
        }
    }

    void unsubscribe(Collection<String> filters) throws MqttException {
        for (String filter : filters) {
            client.unsubscribe(filter).waitForCompletion(ANSWER_TIMEOUT_MS);
        }
    }

    CompletableFuture<Void> publish(String topic, byte[] payload, boolean retained) {
        if (!takePlaceInWindow()) {
            var failure = new IOException("the broker confirms nothing that is published");
            connectionLost(failure);
            return CompletableFuture.failedFuture(failure);
        }
        var taken = new CompletableFuture<Void>();
        long number = published.incrementAndGet();
        unconfirmed.put(number, taken);
        try {
            if (lost.isDone()) {
                throw new MqttException(MqttException.REASON_CODE_CLIENT_NOT_CONNECTED);
            }
            client.publish(topic, payload, QOS, retained, null, new IMqttActionListener() {
                @Override
                public void onSuccess(IMqttToken token) {
                    settle(number, null);
                }

                @Override
                public void onFailure(IMqttToken token, Throwable failure) {
                    settle(number, failure);
                }
            });
        } catch (MqttException | RuntimeException e) {
            settle(number, e);
        }
        return taken;
    }

    private boolean takePlaceInWindow() {
        try {
            return window.tryAcquire(ANSWER_TIMEOUT_MS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private void settle(long number, @Nullable Throwable failure) {
        CompletableFuture<Void> taken = unconfirmed.remove(number);
        if (taken == null) {
            return;
        }
        window.release();
        if (failure == null) {
            taken.complete(null);
        } else {
            taken.completeExceptionally(failure);
        }
    }

    /** Completes with the cause when the connection has gone. */
    CompletableFuture<Throwable> lost() {
        return lost;
    }

    /** Waits for the broker to confirm what has been published. */
    void flush(Duration patience) {
        Threads.await(CompletableFuture.allOf(unconfirmed.values().toArray(CompletableFuture<?>[]::new)), patience);
    }

    void close() {
        connectionLost(new IOException("the connection was closed"));
        try {
            if (client.isConnected()) {
                client.disconnect(0).waitForCompletion(2000);
            }
        } catch (MqttException e) {
            LOG.debug("The broker heard no goodbye", e);
        }
        try {
            // This ends its threads. Paho's close() would only clear fields that they may still be reading.
            client.disconnectForcibly(0, 1, false);

        } catch (MqttException | RuntimeException e) {
            LOG.debug("The client did not close cleanly", e);
        }
    }

    @Override
    public void connectionLost(Throwable cause) {
        lost.complete(cause);
        unconfirmed.keySet().forEach(number -> settle(number, cause));
    }

    @Override
    public void messageArrived(String topic, MqttMessage message) {
        int id = message.getId();
        int qos = message.getQos();
        receiver.accept(new MqttDelivery(topic, message.getPayload(), () -> acknowledge(id, qos)));
    }

    private void acknowledge(int id, int qos) {
        try {
            if (!lost.isDone()) {
                client.messageArrivedComplete(id, qos);
            }
        } catch (MqttException | RuntimeException e) {
            LOG.debug("An acknowledgement outlived its connection", e);
        }
    }

    @Override
    public void deliveryComplete(IMqttDeliveryToken token) {
        // Each publication has a listener of its own.
    }
}
