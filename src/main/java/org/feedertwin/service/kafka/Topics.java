package org.feedertwin.service.kafka;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.kafka.common.utils.Utils;
import org.feedertwin.format.InputException;

/** The names of the topics. Fleets that share a cluster each take their own namespace. */
record Topics(String namespace) {
    /** Of a record's key, in characters; the rest is not read. */
    static final int LONGEST_KEY = 256;

    Topics {
        if (!namespace.matches("[A-Za-z0-9._-]{1,200}")) {
            throw new InputException(
                    "the Kafka namespace may hold only letters, digits, '.', '_' and '-', not '" + namespace + "'");
        }
    }

    /** Where Kafka's Java clients put a key, and so which task owns the feeder. */
    static int partitionOf(String feederId, int partitions) {
        return Utils.toPositive(Utils.murmur2(feederId.getBytes(StandardCharsets.UTF_8))) % partitions;
    }

    String telemetry() {
        return namespace + ".telemetry";
    }

    String commands() {
        return namespace + ".commands";
    }

    String decisions() {
        return namespace + ".decisions";
    }

    String rejected() {
        return namespace + ".rejected";
    }

    /** The record of operators' acts. Writing to it operates nothing. */
    String acts() {
        return namespace + ".acts";
    }

    /** Telemetry that arrived on another partition than its feeder's, on its way to the right one. */
    String rerouted() {
        return namespace + ".rerouted";
    }

    /** Readings and decision records, for the page and for {@code export}. */
    String history() {
        return namespace + ".history";
    }

    /** What the stream application reads. A task sees the same partition of each. */
    List<String> inputs() {
        return List.of(telemetry(), acts(), rerouted());
    }

    /** What a feeder's twin says, which a gateway or a simulator reads. */
    List<String> outbound() {
        return List.of(commands(), decisions(), rejected());
    }

    /** What a gateway or a simulator uses. */
    List<String> external() {
        return List.of(telemetry(), commands(), decisions(), rejected());
    }

    List<String> all() {
        return List.of(telemetry(), acts(), rerouted(), commands(), decisions(), rejected(), history());
    }
}
