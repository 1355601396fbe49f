package org.feedertwin.format.message;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.format.Names;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/** Readings on the wire, one at a time or as an array. */
public final class TelemetryJson {
    private static final String FIRST_INTERVAL = "first_interval";
    private static final List<String> KINDS = List.of("p_kw", "closed", "tap", "steps");

    private TelemetryJson() {}

    /**
     * Reads what it can: a bad item of an array costs only itself. Never throws.
     *
     * @param topic where it came; for Kafka, the telemetry topic of the feeder that is the record's key
     * @param zone that of times without an offset
     */
    public static DecodedPayload read(Topic topic, byte[] payload, ZoneId zone) {
        List<Reading> readings = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        try {
            JsonNode json = Payloads.parse(payload);
            if (topic.kind() == Topic.Kind.START || (topic.device() == null && json.has(FIRST_INTERVAL))) {
                return new DecodedPayload(readings, new Fields(json).time(FIRST_INTERVAL, zone), faults);
            }
            List<JsonNode> items = items(json);
            for (int i = 0; i < items.size(); i++) {
                try {
                    readings.add(reading(topic, new Fields(items.get(i)), zone));
                } catch (MessageException e) {
                    faults.add((json.isArray() ? "item " + (i + 1) + ": " : "") + e.getMessage());
                }
            }
        } catch (MessageException e) {
            faults.add(e.getMessage());
        }
        return new DecodedPayload(readings, null, faults);
    }

    /**
     * The payload with its topic's device written into each reading, for a transport that has no such topics.
     *
     * @throws MessageException if it is not JSON, or speaks for another device or feeder
     */
    public static byte[] addressed(Topic topic, byte[] payload) {
        JsonNode json = Payloads.parse(payload);
        if (topic.device() == null) {
            return payload;
        }
        for (JsonNode item : items(json)) {
            String device = device(topic, new Fields(item));
            ((ObjectNode) item).put("device", device).remove(FIRST_INTERVAL);
        }
        return Payloads.bytes(json);
    }

    /** One reading, with its {@code device}. */
    public static byte[] write(Reading reading) {
        return Payloads.bytes(tree(reading));
    }

    public static byte[] write(List<Reading> readings) {
        ArrayNode array = Payloads.array();
        readings.forEach(reading -> array.add(tree(reading)));
        return Payloads.bytes(array);
    }

    public static byte[] writeStart(Instant firstInterval) {
        return Payloads.bytes(Payloads.object().put(FIRST_INTERVAL, firstInterval.toString()));
    }

    private static List<JsonNode> items(JsonNode json) {
        return json.isArray() ? json.valueStream().toList() : List.of(json);
    }

    private static String device(Topic topic, Fields fields) {
        requireOwn("feeder", topic.feeder(), fields);
        String device = topic.device();
        if (device == null) {
            return fields.name("device");
        }
        requireOwn("device", device, fields);
        return device;
    }

    private static void requireOwn(String field, String own, Fields fields) {
        if (fields.has(field) && !fields.name(field).equals(Names.normal(own))) {
            throw new MessageException("the payload speaks for " + field + " " + Names.quote(fields.text(field))
                    + ", but its topic is that of " + Names.quote(own));
        }
    }

    private static Reading reading(Topic topic, Fields fields, ZoneId zone) {
        String device = device(topic, fields);
        Instant start = fields.time("start", zone);
        List<String> kinds = KINDS.stream().filter(fields::has).toList();
        if (kinds.size() > 1) {
            throw new MessageException("a reading has one of p_kw, closed, tap and steps, not " + Names.list(kinds));
        }
        return switch (kinds.isEmpty() ? "p_kw" : kinds.get(0)) {
            case "closed" -> new Reading.Switch(device, start, fields.flag("closed"));
            case "tap" -> new Reading.Tap(device, start, (int) fields.whole("tap", -9999, 9999));
            case "steps" -> new Reading.Steps(device, start, fields.flags("steps"));
            default ->
                new Reading.Power(
                        device,
                        start,
                        fields.optionalNumber("minutes"),
                        fields.number("p_kw"),
                        fields.optionalNumber("q_kvar"),
                        fields.optionalNumber("v_volts"),
                        fields.numbers("v_phase_volts"),
                        fields.optionalNumber("available_kw"),
                        fields.numbers("p_phase_kw"),
                        fields.optionalNumber("soc_pct"));
        };
    }

    private static ObjectNode tree(Reading reading) {
        ObjectNode json = Payloads.object()
                .put("device", reading.device())
                .put("start", reading.start().toString());
        if (reading instanceof Reading.Power power) {
            putIfKnown(json, "minutes", power.minutes());
            json.put("p_kw", power.pKw());
            putIfKnown(json, "q_kvar", power.qKvar());
            putIfKnown(json, "v_volts", power.vVolts());
            if (!power.vPhaseVolts().isEmpty()) {
                power.vPhaseVolts().forEach(json.putArray("v_phase_volts")::add);
            }
            putIfKnown(json, "available_kw", power.availableKw());
            putIfKnown(json, "soc_pct", power.socPct());
            if (!power.pPhaseKw().isEmpty()) {
                power.pPhaseKw().forEach(json.putArray("p_phase_kw")::add);
            }
        } else if (reading instanceof Reading.Switch position) {
            json.put("closed", position.closed());
        } else if (reading instanceof Reading.Tap position) {
            json.put("tap", position.tap());
        } else if (reading instanceof Reading.Steps position) {
            position.steps().forEach(json.putArray("steps")::add);
        }
        return json;
    }

    static void putIfKnown(ObjectNode json, String name, @Nullable Double value) {
        if (value != null) {
            json.put(name, value);
        }
    }
}
