package org.feedertwin.service.node;

import java.time.Duration;
import org.feedertwin.service.mqtt.CommandEcho;
import org.feedertwin.service.mqtt.MqttLink;
import org.jspecify.annotations.Nullable;

/**
 * How a node is run.
 *
 * @param clientId the stem of its sessions' names; null for one that follows from the data directory
 * @param intervals it finishes once every feeder has decided so many
 * @param backlogBytes the most that may wait in the journal for one feeder
 * @param stall how long work may stand still, beyond the solver's deadline, before liveness fails
 * @param echo how long a command may take to be read back from the broker
 */
public record NodeSettings(
        @Nullable String clientId,
        MqttLink.Session session,
        long intervals,
        long backlogBytes,
        Duration stall,
        Duration echo) {
    public static final NodeSettings DEFAULT = new NodeSettings(
            null, MqttLink.Session.PERSISTENT, Long.MAX_VALUE, 32L << 20, Duration.ofMinutes(2), CommandEcho.PATIENCE);

    public NodeSettings with(@Nullable String chosenClientId, long chosenIntervals) {
        return new NodeSettings(chosenClientId, session, chosenIntervals, backlogBytes, stall, echo);
    }

    /** For a node that will not come back, and should leave no queue at the broker. */
    public NodeSettings withCleanSession() {
        return new NodeSettings(clientId, MqttLink.Session.CLEAN, intervals, backlogBytes, stall, echo);
    }
}
