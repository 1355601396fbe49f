package org.feedertwin.service.kafka;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.DecodedPayload;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.host.ActRequest;
import org.feedertwin.service.host.FieldLink;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/** What a stream task publishes. Each sink is named after its topic, and all of it joins the open transaction. */
final class Outputs {
    /** The header that names the topic on which a record first came: an MQTT topic, if through the gateway. */
    static final String ORIGIN = "feedertwin-origin";

    private static final String REQUEST = "feedertwin-request";

    private final ProcessorContext<String, byte[]> context;
    private final Topics topics;
    private final Map<String, Unconfirmed> unconfirmed = new HashMap<>();

    private record Unconfirmed(ActRequest request, RecordedAct act) {}

    Outputs(ProcessorContext<String, byte[]> context, Topics topics) {
        this.context = context;
        this.topics = topics;
    }

    static Headers header(String name, String value) {
        return new RecordHeaders().add(name, value.getBytes(StandardCharsets.UTF_8));
    }

    static Optional<String> header(Headers headers, String name) {
        return Optional.ofNullable(headers.lastHeader(name))
                .map(Header::value)
                .map(value -> new String(value, 0, Math.min(value.length, 1024), StandardCharsets.UTF_8));
    }

    Instant now() {
        return Instant.ofEpochMilli(context.currentSystemTimeMs());
    }

    FieldLink link(String feeder, TickGate gate) {
        return new FieldLink() {
            @Override
            public DecodedPayload decode(JournalEntry entry, ZoneId zone) {
                return TelemetryJson.read(Topic.of(feeder, Topic.Kind.TELEMETRY), entry.payload(), zone);
            }

            @Override
            public void send(Decision decision, List<Command> commands) {
                commands.forEach(
                        command -> forward(topics.commands(), feeder, CommandJson.write(command), new RecordHeaders()));
                forward(topics.decisions(), feeder, DecisionJson.write(decision), new RecordHeaders());
            }

            @Override
            public void reject(Rejection rejection) {
                rejected(feeder, rejection);
            }

            /** Streams tells no processor of a commit, so the operator is answered when the task reads this record back. */
            @Override
            public void confirm(ActRequest request, RecordedAct act) {
                String id = UUID.randomUUID().toString();
                unconfirmed.put(id, new Unconfirmed(request, act));
                forward(topics.acts(), feeder, act.write(), header(REQUEST, id));
                context.commit();
            }

            @Override
            public boolean hasCaughtUp(Instant due, Instant now) {
                return gate.lets(due, now);
            }
        };
    }

    void rejected(@Nullable String feeder, Rejection rejection) {
        forward(topics.rejected(), feeder, rejection.write(), new RecordHeaders());
    }

    void recorded(String feeder, byte[] history) {
        forward(topics.history(), feeder, history, new RecordHeaders());
    }

    void rerouted(String feeder, Message message) {
        forward(topics.rerouted(), feeder, message.payload(), header(ORIGIN, message.topic()));
    }

    void actCommitted(Headers headers) {
        header(headers, REQUEST)
                .map(unconfirmed::remove)
                .ifPresent(done -> done.request.answer().complete(done.act));
    }

    void close() {
        unconfirmed.values().forEach(each -> each.request.abandon(Instance.MOVING));
    }

    private void forward(String topic, @Nullable String key, byte[] value, Headers headers) {
        context.forward(new Record<>(key, value, context.currentSystemTimeMs(), headers), topic);
    }
}
