package org.feedertwin.service.kafka;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Rejection;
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
    private final Map<String, Runnable> confirmations = new HashMap<>();
    private final List<ActRequest> unconfirmed = new ArrayList<>();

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

    void decided(String feeder, Decision decision, List<Command> commands) {
        commands.forEach(command -> send(topics.commands(), feeder, CommandJson.write(command), new RecordHeaders()));
        send(topics.decisions(), feeder, DecisionJson.write(decision), new RecordHeaders());
    }

    void rejected(@Nullable String feeder, Message message, List<String> reasons) {
        var rejection = Rejection.of(message.received(), message.topic(), reasons, message.payload());
        send(topics.rejected(), feeder, rejection.write(), new RecordHeaders());
    }

    void rerouted(String feeder, Message message) {
        send(topics.rerouted(), feeder, message.payload(), header(ORIGIN, message.topic()));
    }

    /** Streams tells no processor of a commit, so the operator is answered when the task reads this record back. */
    void acted(String feeder, ActRequest request, RecordedAct recorded) {
        unconfirmed.add(request);
        confirmations.put(request.id(), () -> {
            unconfirmed.remove(request);
            request.answer().complete(recorded);
        });
        send(topics.acts(), feeder, recorded.write(), header(REQUEST, request.id()));
        context.commit();
    }

    void actCommitted(Headers headers) {
        header(headers, REQUEST).map(confirmations::remove).ifPresent(Runnable::run);
    }

    void close() {
        unconfirmed.forEach(request -> request.abandon(Fleet.MOVING));
    }

    private void send(String topic, @Nullable String key, byte[] value, Headers headers) {
        context.forward(new Record<>(key, value, context.currentSystemTimeMs(), headers), topic);
    }
}
