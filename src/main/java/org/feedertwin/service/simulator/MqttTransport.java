package org.feedertwin.service.simulator;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.Health;
import org.feedertwin.service.PlantTransport;
import org.feedertwin.service.mqtt.MqttDelivery;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.twin.message.Reading;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Simulated feeders on MQTT, all through one connection. */
public final class MqttTransport implements PlantTransport {
    private static final Logger LOG = Logger.getLogger(MqttTransport.class);

    /** About 40 kB, which every broker takes. */
    private static final int READINGS_IN_AN_ARRAY = 250;

    private final MqttSettings broker;
    private final String clientId;
    private final boolean arrays;
    private volatile @Nullable MqttLink link;

    /**
     * Does not connect yet.
     *
     * @param arrays whether to send arrays of readings, in place of one message for each meter
     */
    public MqttTransport(MqttSettings broker, @Nullable String clientId, boolean arrays) {
        this.broker = broker;
        this.clientId =
                (clientId == null ? "feedertwin-" + UUID.randomUUID().toString().substring(0, 8) : clientId) + "-sim";
        this.arrays = arrays;
    }

    @Override
    public void open(Set<String> feeders, Listener listener) {
        var opened = new MqttLink(broker, clientId, MqttLink.Session.CLEAN, delivery -> hear(delivery, listener));
        opened.listenTo(feeders.stream()
                .flatMap(feeder -> Topic.outbound(feeder).stream())
                .toList());
        link = opened;
        opened.start();
    }

    private static void hear(MqttDelivery delivery, Listener listener) {
        delivery.acknowledgement().run();
        Topic topic = Topic.parse(delivery.topic()).orElse(null);
        if (topic == null || delivery.payload().length == 0) {
            return;
        }
        try {
            switch (topic.kind()) {
                case COMMAND -> listener.command(topic.feeder(), CommandJson.read(delivery.payload(), topic.device()));
                case DECISION -> listener.decision(topic.feeder(), DecisionJson.read(delivery.payload()));
                case REJECTED -> listener.rejected(topic.feeder(), Rejection.read(delivery.payload()));
                case TELEMETRY, START -> LOG.debugf("Not subscribed to %s", delivery.topic());
            }
        } catch (MessageException e) {
            LOG.warnf("Ignored a message on %s: %s", Names.quote(delivery.topic()), e.getMessage());
        }
    }

    @Override
    public Health readiness() {
        return link == null ? Health.down("starting") : link.readiness();
    }

    @Override
    public CompletableFuture<Void> sendStart(String feeder, Instant firstInterval) {
        return publish(Topic.of(feeder, Topic.Kind.START), TelemetryJson.writeStart(firstInterval));
    }

    @Override
    public CompletableFuture<Void> send(String feeder, List<Reading> readings) {
        List<CompletableFuture<Void>> taken = new ArrayList<>();
        if (arrays) {
            for (int from = 0; from < readings.size(); from += READINGS_IN_AN_ARRAY) {
                List<Reading> some = readings.subList(from, Math.min(readings.size(), from + READINGS_IN_AN_ARRAY));
                taken.add(publish(Topic.of(feeder, Topic.Kind.TELEMETRY), TelemetryJson.write(some)));
            }
        } else {
            for (Reading reading : readings) {
                taken.add(publish(
                        new Topic(feeder, Topic.Kind.TELEMETRY, reading.device()), TelemetryJson.write(reading)));
            }
        }
        return CompletableFuture.allOf(taken.toArray(CompletableFuture<?>[]::new));
    }

    private CompletableFuture<Void> publish(Topic topic, byte[] payload) {
        return Objects.requireNonNull(link, "not opened").publish(topic.name(), payload, false);
    }

    @Override
    public void close() {
        if (link != null) {
            link.close();
        }
    }
}
