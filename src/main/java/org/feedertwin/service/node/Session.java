package org.feedertwin.service.node;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.mqtt.Delivery;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.store.Letter;
import org.feedertwin.service.store.Store;

/**
 * One MQTT session and the feeders that share it. A node has several, because a broker queues and drops by
 * session: a flood then costs at most the few feeders beside it.
 */
final class Session implements MqttLink.Listener {
    private static final Duration FIRST_CONNECTION = Duration.ofSeconds(5);
    private static final Duration LEAST_CATCH_UP = Duration.ofSeconds(1);
    private static final Duration MOST_CATCH_UP = Duration.ofSeconds(10);
    private static final Duration LULL = Duration.ofMillis(500);

    private final MqttLink link;
    private final Store store;
    private final Runnable stateChanged;
    private final Map<String, Lane> lanes = new ConcurrentHashMap<>();
    private volatile Instant since = Instant.now();
    private volatile Instant caughtUpAt = since.plus(FIRST_CONNECTION);

    Session(MqttSettings broker, String clientId, MqttLink.Session kind, Store store, Runnable stateChanged) {
        this.store = store;
        this.stateChanged = stateChanged;
        link = new MqttLink(broker, clientId, kind, this);
    }

    MqttLink link() {
        return link;
    }

    void add(Lane lane) {
        lanes.put(lane.id(), lane);
        subscribe();
    }

    void remove(Lane lane) {
        if (lanes.remove(lane.id()) != null) {
            subscribe();
        }
    }

    private void subscribe() {
        link.listenTo(lanes.keySet().stream()
                .flatMap(id -> Topic.inbound(id).stream())
                .toList());
    }

    /** Whether by this time the broker had handed over what it kept for us. Until then, silence means nothing. */
    boolean hasCaughtUp(Instant time) {
        return !time.isBefore(caughtUpAt);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Failure is handled within.
    public void message(Delivery delivery) {
        Instant now = Instant.now();
        if (now.isBefore(caughtUpAt) && now.plus(LULL).isAfter(caughtUpAt) && now.isBefore(since.plus(MOST_CATCH_UP))) {
            caughtUpAt = now.plus(LULL);
        }
        Lane lane = Topic.parse(delivery.topic())
                .map(topic -> lanes.get(topic.feeder()))
                .orElse(null);
        CompletableFuture<Void> stored = lane == null
                ? store.afterEarlierWrites()
                : lane.take(Letter.of(now, delivery.topic(), delivery.payload()));
        Runnable acknowledgement = delivery.acknowledgement();
        stored.whenComplete((nothing, failure) -> {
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
        lanes.values().forEach(Lane::republish);
        stateChanged.run();
    }

    @Override
    public void disconnected() {
        stateChanged.run();
    }
}
