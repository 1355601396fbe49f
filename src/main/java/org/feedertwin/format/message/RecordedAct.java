package org.feedertwin.format.message;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.jspecify.annotations.Nullable;

/**
 * An operator's act as it is kept and shown.
 *
 * @param by who asked: the address of the request, after the name that it gave
 * @param sequence that of the feeder's latest decision once the act had taken effect
 * @param reason why, in the operator's words
 */
public record RecordedAct(
        Instant at,
        String by,
        long sequence,
        OperatorAct act,
        @Nullable String reason) {
    private enum Kind {
        MODE,
        OVERRIDE,
        RELEASE,
        RESET,
        ACKNOWLEDGE
    }

    /**
     * An act as it is asked for.
     *
     * @param by the name that the operator gives
     */
    public record Request(
            OperatorAct act, @Nullable String by, @Nullable String reason) {
        public static Request of(OperatorAct act) {
            return new Request(act, null, null);
        }
    }

    private static final String REASON = "reason";
    private static final int LONGEST_REASON = 500;

    /** Reads what {@link #tree} wrote, or throws a {@link MessageException}. */
    public static RecordedAct read(byte[] json) {
        var fields = new Fields(Payloads.parse(json));
        OperatorAct act = act(fields, ZoneOffset.UTC);
        return new RecordedAct(
                fields.time("at", ZoneOffset.UTC),
                fields.text("by"),
                fields.whole("sequence", 0, Long.MAX_VALUE),
                act,
                fields.optionalText(REASON));
    }

    /** Reads a request such as {@code {"mode": "shadow"}}. */
    public static OperatorAct.SetMode readMode(byte[] json) {
        return mode(new Fields(Payloads.parse(json)).only("mode"));
    }

    /** Reads a request with the fields of a recorded act, but for its time and sequence. */
    public static Request readRequest(byte[] json, ZoneId zone) {
        var fields = new Fields(Payloads.parse(json));
        List<String> own =
                switch (fields.choice("act", Kind.class)) {
                    case MODE -> List.of("mode");
                    case OVERRIDE -> List.of("device", "p_limit_kw", "q_kvar", "until");
                    case RELEASE -> List.of("device");
                    case RESET -> List.of();
                    case ACKNOWLEDGE -> List.of("kind", "subject");
                };
        fields.only(Stream.concat(own.stream(), Stream.of("act", "by", REASON)).toArray(String[]::new));
        String reason = fields.optionalText(REASON);
        if (reason != null && reason.length() > LONGEST_REASON) {
            throw new MessageException("'reason' may have " + LONGEST_REASON + " characters at most");
        }
        return new Request(act(fields, zone), fields.optionalText("by"), reason);
    }

    private static OperatorAct act(Fields fields, ZoneId zone) {
        return switch (fields.choice("act", Kind.class)) {
            case MODE -> mode(fields);
            case OVERRIDE -> override(fields.name("device"), fields, zone);
            case RELEASE -> new OperatorAct.ReleaseDevice(fields.name("device"));
            case RESET -> new OperatorAct.ResetLearning();
            case ACKNOWLEDGE ->
                new OperatorAct.Acknowledge(fields.choice("kind", Alarm.Kind.class), fields.optionalText("subject"));
        };
    }

    private static OperatorAct.SetMode mode(Fields fields) {
        return new OperatorAct.SetMode(fields.choice("mode", Mode.class));
    }

    /** Reads a request with {@code until}, and {@code p_limit_kw} or {@code q_kvar} or both. */
    public static OperatorAct.OverrideDevice readOverride(String device, byte[] json, ZoneId zone) {
        Fields fields = new Fields(Payloads.parse(json)).only("p_limit_kw", "q_kvar", "until", "device");
        String id = Names.normal(device);
        if (fields.has("device") && !fields.name("device").equals(id)) {
            throw new MessageException(
                    "the body names " + Names.quote(fields.text("device")) + ", but the address " + Names.quote(id));
        }
        return override(id, fields, zone);
    }

    private static OperatorAct.OverrideDevice override(String device, Fields fields, ZoneId zone) {
        if (!fields.has("p_limit_kw") && !fields.has("q_kvar")) {
            throw new MessageException("an override needs 'p_limit_kw' or 'q_kvar'");
        }
        return OperatorAct.OverrideDevice.of(
                device,
                fields.optionalNumber("p_limit_kw"),
                fields.optionalNumber("q_kvar"),
                fields.time("until", zone));
    }

    public byte[] write() {
        return Payloads.bytes(tree());
    }

    public ObjectNode tree() {
        ObjectNode json =
                Payloads.object().put("at", at.toString()).put("by", by).put("sequence", sequence);
        if (act instanceof OperatorAct.SetMode set) {
            json.put("act", Names.word(Kind.MODE)).put("mode", Names.word(set.mode()));
        } else if (act instanceof OperatorAct.OverrideDevice override) {
            json.put("act", Names.word(Kind.OVERRIDE)).setAll(tree(override));
        } else if (act instanceof OperatorAct.ReleaseDevice release) {
            json.put("act", Names.word(Kind.RELEASE)).put("device", release.device());
        } else if (act instanceof OperatorAct.Acknowledge seen) {
            json.put("act", Names.word(Kind.ACKNOWLEDGE))
                    .put("kind", Names.word(seen.kind()))
                    .put("subject", seen.subject());
        } else {
            json.put("act", Names.word(Kind.RESET));
        }
        return reason == null ? json : json.put(REASON, reason);
    }

    public static ObjectNode tree(OperatorAct.OverrideDevice override) {
        ObjectNode json = Payloads.object().put("device", override.device());
        TelemetryJson.putIfKnown(json, "p_limit_kw", override.pLimitKw());
        TelemetryJson.putIfKnown(json, "q_kvar", override.heldKvar());
        return json.put("until", override.until().toString());
    }
}
