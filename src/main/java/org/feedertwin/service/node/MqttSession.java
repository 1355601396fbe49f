package org.feedertwin.service.node;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.service.mqtt.MqttDelivery;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.service.mqtt.MqttSettings;

/**
 * One MQTT session and the feeders that share it. A node has several, because a broker queues and drops by session: a
 * flood then costs at most the few feeders beside it.
 */
final class MqttSession implements MqttLink.Listener {
    private static final Duration FIRST_CONNECTION = Duration.ofSeconds(5);
    private static final Duration LEAST_CATCH_UP = Duration.ofSeconds(1);
    private static final Duration MOST_CATCH_UP = Duration.ofSeconds(10);
    private static final Duration LULL = Duration.ofMillis(500);

    final MqttLink link;
    final Map<String, Field.Receiver> receivers = new ConcurrentHashMap<>();

    private final EmbeddedBroker.ReadingStore intake;
    private final Runnable changed;
    private volatile Instant since = Instant.now();
    private volatile Instant caughtUpAt = since.plus(FIRST_CONNECTION);

    MqttSession(
            MqttSettings broker,
            String clientId,
            MqttLink.Session kind,
            EmbeddedBroker.ReadingStore intake,
            Runnable changed) {
        this.intake = intake;
        this.changed = changed;
        link = new MqttLink(broker, clientId, kind, this);
    }

    void subscribe() {
        link.listenTo(receivers.keySet().stream()
                .flatMap(id -> Topic.inbound(id).stream())
                .toList());
    }

    /** Whether by this time the broker had handed over what it kept for us. Until then, silence means nothing. */
    boolean hasCaughtUp(Instant time) {
        return !time.isBefore(caughtUpAt);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Failure is handled within.
    public void message(MqttDelivery delivery) {
        Instant now = Instant.now();
        if (now.isBefore(caughtUpAt) && now.plus(LULL).isAfter(caughtUpAt) && now.isBefore(since.plus(MOST_CATCH_UP))) {
            caughtUpAt = now.plus(LULL);
        }
        Runnable acknowledgement = delivery.acknowledgement();
        intake.store(delivery.topic(), delivery.payload()).whenComplete((nothing, failure) -> {
            if (failure == null) {
                acknowledgement.run();
            } else {
                link.reconnect();
            }
        });
    }

    @Override
    public void connected() {
        since = Instant.now();
        caughtUpAt = since.plus(LEAST_CATCH_UP);
        receivers.values().forEach(Field.Receiver::connected);
        changed.run();
    }

    @Override
    public void disconnected() {
        changed.run();
    }
}
