package org.feedertwin.service.node;

import java.time.Instant;
import java.util.List;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.service.store.Letter;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.jboss.logging.Logger;

/** What one feeder publishes. Nothing queues here: after a lost connection, its lane publishes what is in force. */
final class Outbox {
    private static final Logger LOG = Logger.getLogger(Outbox.class);
    private static final double REJECTIONS_AT_ONCE = 1000;
    private static final double REJECTIONS_A_SECOND = 50;

    private final String feeder;
    private final MqttLink link;
    private final boolean wallClock;
    private double allowance = REJECTIONS_AT_ONCE;
    private long allowedAtNanos = System.nanoTime();

    Outbox(String feeder, MqttLink link, boolean wallClock) {
        this.feeder = feeder;
        this.link = link;
        this.wallClock = wallClock;
    }

    /** The commands first, so that whoever hears the decision has heard them. Expired ones are not sent. */
    void send(Decision decision, List<Command> commands) {
        Instant now = Instant.now();
        for (Command command : commands) {
            if (!wallClock || command.validUntil().isAfter(now)) {
                publish(new Topic(feeder, Topic.Kind.COMMAND, command.device()), CommandJson.write(command), true);
            }
        }
        publish(Topic.of(feeder, Topic.Kind.DECISION), DecisionJson.write(decision), true);
    }

    /** Beyond a rate they are left out, so that a flood coming in is not answered with one going out. */
    void reject(Letter letter, List<String> reasons) {
        long now = System.nanoTime();
        allowance =
                Math.min(REJECTIONS_AT_ONCE, allowance + (double) (now - allowedAtNanos) / 1e9 * REJECTIONS_A_SECOND);
        allowedAtNanos = now;
        if (allowance >= 1) {
            allowance--;
            Rejection rejection = Rejection.of(letter.received(), letter.topic(), reasons, letter.payload());
            publish(Topic.of(feeder, Topic.Kind.REJECTED), rejection.write(), false);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Failure is handled within.
    private void publish(Topic topic, byte[] payload, boolean retained) {
        link.publish(topic.name(), payload, retained).exceptionally(failure -> {
            LOG.debugf("Not published on %s: %s", topic.name(), failure);
            return null;
        });
    }
}
