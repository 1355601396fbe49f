package org.feedertwin.service.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederView;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Decision;

/** A feeder's state as the API gives it. */
final class FeederJson {
    private FeederJson() {}

    static ObjectNode summary(FeederView view) {
        Feeder feeder = view.twin().feeder();
        TwinState state = view.state();
        ObjectNode json = Payloads.object()
                .put("id", view.id())
                .put("mode", Names.word(state.mode()))
                .put("sequence", state.sequence())
                .put("clock", Names.word(view.twin().settings().clock()))
                .put("interval_minutes", (double) feeder.rules().interval().toSeconds() / 60)
                .put("timezone", feeder.site().timezone().getId())
                .put(
                        "newest_reading",
                        view.twin().newestReading(state).map(Instant::toString).orElse(null))
                .put("problem", view.problem());
        json.putObject("voltage")
                .put("min", feeder.rules().voltage().general().minPu())
                .put("max", feeder.rules().voltage().general().maxPu());
        Decision decision = state.decision();
        json.set("decision", decision == null ? null : DecisionJson.tree(decision));
        json.set("host_alarms", array(view.hostAlarms(), DecisionJson::tree));
        json.set("overrides", array(state.overrides(), RecordedAct::tree));
        return json;
    }

    static ObjectNode detail(FeederView view) {
        ObjectNode json = summary(view);
        json.set(
                "devices",
                array(
                        view.twin().feeder().devices(),
                        device -> Payloads.object()
                                .put("id", device.id())
                                .put("type", Names.word(device.type()))
                                .put("bus", device.connection().bus())
                                .put("kva", device.kva())
                                .put("kvar", device.kvar())));
        json.set("commands", array(view.state().commands(), CommandJson::tree));
        return json;
    }

    static <T> ArrayNode array(List<T> items, Function<T, JsonNode> writer) {
        return Payloads.array().addAll(items.stream().map(writer).toList());
    }
}
