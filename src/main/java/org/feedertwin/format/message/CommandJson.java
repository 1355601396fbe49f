package org.feedertwin.format.message;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.ZoneOffset;
import java.util.Objects;
import org.feedertwin.format.Names;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** A command on the wire. The same command always gives the same bytes.  */
public final class CommandJson {
    private CommandJson() {}

    public static byte[] write(Command command) {
        return Payloads.bytes(tree(command));
    }

    public static ObjectNode tree(Command command) {
        ObjectNode json = Payloads.object()
                .put("device", command.device())
                .put("sequence", command.sequence())
                .put("valid_from", command.validFrom().toString())
                .put("valid_until", command.validUntil().toString());
        SettingsJson.put(json, command.settings());
        SettingsJson.put(json.putObject("fallback"), command.fallback().settings());
        return json.put("reason", command.reason());
    }

    /**
     * Reads a command, or throws a {@link MessageException}.
     *
     * @param topicDevice the device of its topic, which the payload may then leave out but not contradict
     */
    public static Command read(byte[] payload, @Nullable String topicDevice) {
        var fields = new Fields(Payloads.parse(payload));
        String device = topicDevice == null || fields.has("device") ? fields.name("device") : topicDevice;
        if (topicDevice != null && !device.equals(topicDevice)) {
            throw new MessageException(
                    "a command for " + Names.quote(device) + " came on the topic of " + Names.quote(topicDevice));
        }
        Fields fallback = fields.object("fallback");
        return new Command(
                device,
                fields.whole("sequence", 0, Long.MAX_VALUE),
                fields.time("valid_from", ZoneOffset.UTC),
                fields.time("valid_until", ZoneOffset.UTC),
                SettingsJson.read(fields),
                new Command.Fallback(SettingsJson.read(fallback)),
                Objects.requireNonNullElse(fields.optionalText("reason"), ""));
    }
}
