package org.feedertwin.format.message;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.ZoneOffset;
import org.feedertwin.format.Names;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;

/** A decision's summary on the wire. */
public final class DecisionJson {
    private DecisionJson() {}

    public static byte[] write(Decision decision) {
        return Payloads.bytes(tree(decision));
    }

    public static ObjectNode tree(Decision decision) {
        ObjectNode json = Payloads.object()
                .put("sequence", decision.sequence())
                .put("valid_from", decision.validFrom().toString())
                .put("valid_until", decision.validUntil().toString())
                .put("mode", Names.word(decision.mode()))
                .put("status", Names.word(decision.status()))
                .put("v_min_pu", decision.vMinPu())
                .put("v_max_pu", decision.vMaxPu())
                .put("curtailed_kw", decision.curtailedKw())
                .put("loss_kw", decision.lossKw())
                .put("solve_ms", decision.solveMs());
        json.putArray("alarms")
                .addAll(decision.alarms().stream().map(DecisionJson::tree).toList());
        return json;
    }

    public static ObjectNode tree(Alarm alarm) {
        ObjectNode json = Payloads.object()
                .put("kind", Names.word(alarm.kind()))
                .put("subject", alarm.subject())
                .put("message", alarm.message());
        return alarm.acknowledged() ? json.put("acknowledged", true) : json;
    }

    /** Reads a decision, or throws a {@link MessageException}. */
    public static Decision read(byte[] payload) {
        var fields = new Fields(Payloads.parse(payload));
        return new Decision(
                fields.whole("sequence", 0, Long.MAX_VALUE),
                fields.time("valid_from", ZoneOffset.UTC),
                fields.time("valid_until", ZoneOffset.UTC),
                fields.choice("mode", Mode.class),
                fields.choice("status", Decision.Status.class),
                fields.optionalNumber("v_min_pu"),
                fields.optionalNumber("v_max_pu"),
                fields.optionalNumber("curtailed_kw"),
                fields.optionalNumber("loss_kw"),
                fields.number("solve_ms"),
                fields.objects("alarms")
                        .map(alarm -> new Alarm(
                                alarm.choice("kind", Alarm.Kind.class),
                                alarm.optionalText("subject"),
                                alarm.text("message"),
                                alarm.has("acknowledged") && alarm.flag("acknowledged")))
                        .toList());
    }
}
