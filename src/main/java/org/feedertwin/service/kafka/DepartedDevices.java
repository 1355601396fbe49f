package org.feedertwin.service.kafka;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Topic;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Decision;
import org.jboss.logging.Logger;

/** Tells, from the commands that pass a gateway, which devices have left their feeder, so that what is retained for them is cleared. */
final class DepartedDevices {
    private final Map<String, Map<Topic, Long>> sequences = new HashMap<>();
    private final Map<String, Long> newest = new HashMap<>();

    /** For each feeder, its latest decision under which no change of its file waited for an operator. */
    private final Map<String, Long> settled = new HashMap<>();

    /** The batch, and an empty retained message for each device that a whole settled decision has left out. */
    List<OutboundReader.Outbound> withClearances(List<OutboundReader.Outbound> batch) {
        List<OutboundReader.Outbound> all = new ArrayList<>();
        for (OutboundReader.Outbound message : batch) {
            try {
                departed(message).forEach(topic -> all.add(new OutboundReader.Outbound(topic, new byte[0])));
            } catch (MessageException e) {
                Logger.getLogger(DepartedDevices.class).debug("Passed on unread", e);
            }
            all.add(message);
        }
        return all;
    }

    private List<Topic> departed(OutboundReader.Outbound message) {
        String feeder = message.topic().feeder();
        if (message.topic().kind() == Topic.Kind.DECISION) {
            Decision decision = DecisionJson.read(message.payload());
            boolean waits = decision.alarms().stream().anyMatch(alarm -> alarm.kind() == Alarm.Kind.FEEDER_CHANGED);
            settled.put(feeder, waits ? 0 : decision.sequence());
        }
        if (message.topic().kind() != Topic.Kind.COMMAND) {
            return List.of();
        }
        long sequence = CommandJson.read(message.payload(), null).sequence();
        Map<Topic, Long> devices = sequences.computeIfAbsent(feeder, first -> new HashMap<>());
        long complete = Objects.requireNonNullElse(newest.put(feeder, sequence), 0L);
        List<Topic> gone = sequence > complete && settled.getOrDefault(feeder, 0L) >= complete
                ? devices.entrySet().stream()
                        .filter(each -> each.getValue() < complete)
                        .map(Map.Entry::getKey)
                        .toList()
                : List.of();
        gone.forEach(devices::remove);
        devices.put(message.topic(), sequence);
        return gone;
    }
}
