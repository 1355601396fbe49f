package org.feedertwin.testing;

import static org.feedertwin.testing.Eventually.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.feedertwin.service.Logs;

/** A bare MQTT client, independent of the product's, that publishes text and keeps all that it hears. */
public final class MqttProbe implements AutoCloseable, MqttCallback {
    private static final long PATIENCE_MS = Eventually.PATIENCE.toMillis();

    private final MqttAsyncClient client;
    private final Queue<Heard> heard = new ConcurrentLinkedQueue<>();

    public record Heard(String topic, String payload, boolean retained) {
        public JsonNode json() {
            return new CommandRun(0, payload, "").json();
        }
    }

    public MqttProbe(int port) throws MqttException {
        this(port, null, null);
    }

    public MqttProbe(int port, String user, String password) throws MqttException {
        Logs.toStandardError();
        client = new MqttAsyncClient("tcp://127.0.0.1:" + port, "probe-" + UUID.randomUUID(), new MemoryPersistence());
        client.setCallback(this);
        var options = new MqttConnectOptions();
        options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
        options.setMaxInflight(60_000);
        if (user != null) {
            options.setUserName(user);
            options.setPassword(password.toCharArray());
        }
        client.connect(options).waitForCompletion(PATIENCE_MS);
    }

    public MqttProbe subscribe(String filter) throws MqttException {
        client.subscribe(filter, 1).waitForCompletion(PATIENCE_MS);
        return this;
    }

    /** To all that any feeder's twin says. */
    public MqttProbe subscribeToTwin() throws MqttException {
        return subscribe("feedertwin/v1/+/command/+")
                .subscribe("feedertwin/v1/+/decision")
                .subscribe("feedertwin/v1/+/rejected");
    }

    /** Waits for a feeder's first decision for an interval. */
    public JsonNode awaitDecision(String feeder, Instant validFrom) {
        return eventually()
                .until(
                        () -> heard("/" + feeder + "/decision").stream()
                                .filter(message -> message.payload().contains("\"valid_from\":\"" + validFrom))
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow()
                .json();
    }

    /** Returns once the broker has taken it. */
    public void publish(String topic, String payload) throws MqttException {
        send(topic, payload, false).waitForCompletion(PATIENCE_MS);
    }

    public IMqttDeliveryToken send(String topic, String payload, boolean retained) throws MqttException {
        return client.publish(topic, payload.getBytes(StandardCharsets.UTF_8), 1, retained);
    }

    /** What has come so far on the topics that contain {@code part}, in order. */
    public List<Heard> heard(String part) {
        return heard.stream().filter(message -> message.topic().contains(part)).toList();
    }

    /** Waits until at least {@code count} have. */
    public List<Heard> await(String part, int count) {
        return eventually().until(() -> heard(part), messages -> messages.size() >= count);
    }

    @Override
    public void messageArrived(String topic, MqttMessage message) {
        heard.add(new Heard(topic, new String(message.getPayload(), StandardCharsets.UTF_8), message.isRetained()));
    }

    @Override
    public void connectionLost(Throwable cause) {
        // A test that stops the broker expects this.
    }

    @Override
    public void deliveryComplete(IMqttDeliveryToken token) {
        // The token tells whoever waits.
    }

    @Override
    public void close() throws MqttException {
        client.disconnectForcibly(0, 1, false);
    }
}
