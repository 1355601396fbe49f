package org.feedertwin.format.message;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.jspecify.annotations.Nullable;

/**
 * An MQTT topic, {@code feedertwin/v1/{feeder}/{kind}[/{device}]}. Names are held plain and in lower case.
 *
 * @param device null for a topic of the whole feeder
 */
public record Topic(String feeder, Kind kind, @Nullable String device) {
    public static final String ROOT = "feedertwin/v1/";

    public enum Kind {
        TELEMETRY,
        COMMAND,
        DECISION,
        REJECTED,
        /** Where a simulated feeder names its first interval. */
        START;

        public String level() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static Topic of(String feeder, Kind kind) {
        return new Topic(feeder, kind, null);
    }

    /** Empty for a topic that is not one of ours. */
    public static Optional<Topic> parse(String topic) {
        if (!topic.startsWith(ROOT)) {
            return Optional.empty();
        }
        String[] levels = topic.substring(ROOT.length()).split("/", 3);
        if (levels.length < 2) {
            return Optional.empty();
        }
        return Stream.of(Kind.values())
                .filter(kind -> kind.level().equals(levels[1]))
                .findFirst()
                .map(kind -> new Topic(decode(levels[0]), kind, levels.length == 3 ? decode(levels[2]) : null));
    }

    /** The filters for all that a feeder sends to its twin; with null, for every feeder's. */
    public static List<String> inbound(@Nullable String feeder) {
        String prefix = prefix(feeder);
        return List.of(prefix + "telemetry", prefix + "telemetry/+", prefix + "start");
    }

    /** The filters for all that a twin sends about a feeder; with null, about every feeder. */
    public static List<String> outbound(@Nullable String feeder) {
        String prefix = prefix(feeder);
        return List.of(prefix + "command/+", prefix + "decision", prefix + "rejected");
    }

    /** Whether a feeder sends it to its twin. */
    public boolean isInbound() {
        return kind == Kind.TELEMETRY || (kind == Kind.START && device == null);
    }

    /** The topic as it is on the wire. */
    public String name() {
        return prefix(feeder) + kind.level() + (device == null ? "" : "/" + encode(device));
    }

    private static String prefix(@Nullable String feeder) {
        return ROOT + (feeder == null ? "+" : encode(feeder)) + "/";
    }

    /** Any topic, with the characters that some broker or client refuses percent-encoded. */
    public static String portable(String topic) {
        return topic.codePoints().anyMatch(Topic::isRefused) ? percentEncoded(topic, "") : topic;
    }

    private static String encode(String name) {
        return percentEncoded(Names.normal(name), "/+#%");
    }

    private static String percentEncoded(String text, String reserved) {
        var level = new StringBuilder();
        text.codePoints().forEach(character -> {
            if (reserved.indexOf(character) >= 0 || isRefused(character)) {
                byte[] bytes = Character.toString(character).getBytes(StandardCharsets.UTF_8);
                level.append(HexFormat.of().withUpperCase().withPrefix("%").formatHex(bytes));
            } else {
                level.appendCodePoint(character);
            }
        });
        return level.toString();
    }

    /** Brokers drop a client that names a control or a non-character, and Paho refuses all from U+FDD0 to U+FFFF. */
    private static boolean isRefused(int character) {
        return Character.isISOControl(character)
                || (character & 0xFFFE) == 0xFFFE
                || (character >= 0xFDD0 && character <= 0xFFFF);
    }

    private static String decode(String level) {
        byte[] bytes = level.getBytes(StandardCharsets.UTF_8);
        var plain = new ByteArrayOutputStream();
        int at = 0;
        while (at < bytes.length) {
            boolean escape = bytes[at] == '%'
                    && at + 2 < bytes.length
                    && HexFormat.isHexDigit(bytes[at + 1])
                    && HexFormat.isHexDigit(bytes[at + 2]);
            plain.write(
                    escape
                            ? HexFormat.fromHexDigit(bytes[at + 1]) * 16 + HexFormat.fromHexDigit(bytes[at + 2])
                            : bytes[at]);
            at += escape ? 3 : 1;
        }
        return Names.normal(plain.toString(StandardCharsets.UTF_8));
    }
}
