package org.feedertwin.format.message;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.feedertwin.network.Curve;
import org.feedertwin.network.CurveRanges;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.SwitchPosition;
import org.jspecify.annotations.Nullable;

/** A device's settings, as the fields of a command or of its fallback. What is not set is left out. */
public final class SettingsJson {

    private SettingsJson() {}

    public static ObjectNode put(ObjectNode json, DeviceSettings settings) {
        TelemetryJson.putIfKnown(json, "p_limit_kw", settings.pLimitKw());
        TelemetryJson.putIfKnown(json, "q_kvar", settings.qKvar());
        TelemetryJson.putIfKnown(json, "export_limit_kw", settings.exportLimitKw());
        putCurve(json, "volt_watt", settings.voltWatt());
        putCurve(json, "volt_var", settings.voltVar());
        TelemetryJson.putIfKnown(json, "response_s", settings.responseS());
        TelemetryJson.putIfKnown(json, "p_kw", settings.pKw());
        TelemetryJson.putIfKnown(json, "import_limit_kw", settings.importLimitKw());
        putPosition(json, settings.position());
        return json;
    }

    /** @throws MessageException if a certified inverter would not take them */
    static DeviceSettings read(Fields fields) {
        var settings = new DeviceSettings(
                limit(fields, "p_limit_kw"),
                limit(fields, "export_limit_kw"),
                fields.optionalNumber("q_kvar"),
                curve(fields, "volt_watt"),
                curve(fields, "volt_var"),
                fields.optionalNumber("response_s"),
                fields.optionalNumber("p_kw"),
                limit(fields, "import_limit_kw"),
                position(fields));
        CurveRanges.fault(settings).ifPresent(fault -> {
            throw new MessageException(fault);
        });
        return settings;
    }

    private static @Nullable SwitchPosition position(Fields fields) {
        if (fields.has("tap")) {
            return new SwitchPosition((int) fields.whole("tap", -9999, 9999), null);
        }
        if (fields.has("steps")) {
            return new SwitchPosition(null, fields.flags("steps"));
        }
        return fields.has("local") && fields.flag("local") ? SwitchPosition.LOCAL : null;
    }

    private static void putPosition(ObjectNode json, @Nullable SwitchPosition position) {
        if (position == null) {
            return;
        }
        if (position.tap() != null) {
            json.put("tap", position.tap());
        } else if (position.steps() != null) {
            position.steps().forEach(json.putArray("steps")::add);
        } else {
            json.put("local", true);
        }
    }

    private static @Nullable Double limit(Fields fields, String name) {
        Double kw = fields.optionalNumber(name);
        if (kw != null && kw < 0) {
            throw new MessageException("'" + name + "' must not be negative, but is " + kw);
        }
        return kw;
    }

    private static @Nullable Curve curve(Fields fields, String name) {
        try {
            return fields.has(name) ? Curve.of(fields.pairs(name)) : null;
        } catch (IllegalArgumentException e) {
            throw new MessageException("'" + name + "': " + e.getMessage());
        }
    }

    private static void putCurve(ObjectNode json, String name, @Nullable Curve curve) {
        if (curve != null) {
            ArrayNode points = json.putArray(name);
            curve.points().forEach(point -> points.addArray().add(point.vPu()).add(point.power()));
        }
    }
}
