package org.feedertwin.format.message;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.jspecify.annotations.Nullable;

/** The typed fields of one JSON object. A null counts as absent, and nothing is coerced from another type. */
final class Fields {
    private static final int LONGEST_TEXT = 1000;
    private static final Pattern SHORT_OFFSET = Pattern.compile("([+-]\\d\\d)(\\d\\d)?$");

    private final JsonNode json;

    Fields(JsonNode json) {
        if (!json.isObject()) {
            throw new MessageException("expected a JSON object, not " + describe(json));
        }
        this.json = json;
    }

    boolean has(String name) {
        return json.hasNonNull(name);
    }

    /** For an operator's act. Unlike a message it may have no unknown field: a misspelt one would make it another act. */
    Fields only(String... known) {
        json.fieldNames().forEachRemaining(name -> {
            if (!List.of(known).contains(name)) {
                throw new MessageException(
                        "there is no field " + Names.quote(name) + "; this act takes " + Names.list(List.of(known)));
            }
        });
        return this;
    }

    Fields object(String name) {
        return new Fields(typed(name, JsonNode::isObject, "an object"));
    }

    String text(String name) {
        return typed(name, JsonNode::isTextual, "a string").textValue();
    }

    String name(String name) {
        String text = text(name);
        if (text.isBlank() || text.length() > LONGEST_TEXT) {
            throw new MessageException("'" + name + "' must have from 1 to " + LONGEST_TEXT + " characters");
        }
        return Names.normal(text);
    }

    @Nullable
    String optionalText(String name) {
        return has(name) ? text(name) : null;
    }

    double number(String name) {
        return typed(name, Fields::isFinite, "a finite number").doubleValue();
    }

    @Nullable
    Double optionalNumber(String name) {
        return has(name) ? number(name) : null;
    }

    long whole(String name, long least, long most) {
        return typed(
                        name,
                        value -> isFinite(value)
                                && value.canConvertToExactIntegral()
                                && value.canConvertToLong()
                                && value.longValue() >= least
                                && value.longValue() <= most,
                        most == Long.MAX_VALUE ? "a whole number" : "a whole number from " + least + " to " + most)
                .longValue();
    }

    boolean flag(String name) {
        return typed(name, JsonNode::isBoolean, "true or false").booleanValue();
    }

    List<Double> numbers(String name) {
        return items(name, Fields::isFinite, "finite numbers")
                .map(JsonNode::doubleValue)
                .toList();
    }

    /** The numbers of an array of pairs, one after another. */
    double[] pairs(String name) {
        return items(
                        name,
                        pair -> pair.isArray()
                                && pair.size() == 2
                                && pair.valueStream().allMatch(Fields::isFinite),
                        "pairs of finite numbers")
                .flatMap(JsonNode::valueStream)
                .mapToDouble(JsonNode::doubleValue)
                .toArray();
    }

    List<Boolean> flags(String name) {
        return items(name, JsonNode::isBoolean, "true and false")
                .map(JsonNode::booleanValue)
                .toList();
    }

    Stream<Fields> objects(String name) {
        return items(name, JsonNode::isObject, "objects").map(Fields::new);
    }

    /** A time without an offset is in {@code zone}. One that the clocks skip or repeat there is refused. */
    Instant time(String name, ZoneId zone) {
        String text = text(name);
        try {
            TemporalAccessor time = DateTimeFormatter.ISO_DATE_TIME.parseBest(
                    withColonInOffset(text.replace(' ', 'T')), OffsetDateTime::from, LocalDateTime::from);
            Instant instant = time instanceof LocalDateTime local ? inZone(name, local, zone) : Instant.from(time);
            int year = instant.atOffset(ZoneOffset.UTC).getYear();
            if (year < 1900 || year > 2200) {
                throw new MessageException("'" + name + "' must be from 1900 to 2200, not " + Names.quote(text));
            }
            return instant;
        } catch (DateTimeException e) {
            throw new MessageException("'" + name + "' must be an ISO 8601 time such as 2012-01-01T12:00:00+11:00, not "
                    + Names.quote(text));
        }
    }

    /** C's strftime writes +1100, and PostgreSQL +11. */
    private static String withColonInOffset(String time) {
        Matcher offset = SHORT_OFFSET.matcher(time);
        return offset.find()
                ? time.substring(0, offset.end(1)) + ":" + Objects.requireNonNullElse(offset.group(2), "00")
                : time;
    }

    private static Instant inZone(String name, LocalDateTime local, ZoneId zone) {
        List<ZoneOffset> offsets = zone.getRules().getValidOffsets(local);
        if (offsets.size() != 1) {
            throw new MessageException("'" + name + "' needs an offset: " + local
                    + (offsets.isEmpty() ? " does not exist in " : " comes twice in ") + zone);
        }
        return local.toInstant(offsets.get(0));
    }

    <E extends Enum<E>> E choice(String name, Class<E> type) {
        String text = text(name);
        List<E> choices = List.of(type.getEnumConstants());
        return choices.stream()
                .filter(choice -> Names.word(choice).equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> new MessageException("'" + name + "' must be one of "
                        + Names.list(choices.stream().map(Names::word).toList()) + ", not " + Names.quote(text)));
    }

    private Stream<JsonNode> items(String name, Predicate<JsonNode> fits, String wanted) {
        if (!has(name)) {
            return Stream.empty();
        }
        return typed(name, value -> value.isArray() && value.valueStream().allMatch(fits), "an array of " + wanted)
                .valueStream();
    }

    private JsonNode typed(String name, Predicate<JsonNode> fits, String wanted) {
        if (!has(name)) {
            throw new MessageException("'" + name + "' is missing");
        }
        JsonNode value = json.get(name);
        if (!fits.test(value)) {
            throw new MessageException("'" + name + "' must be " + wanted + ", not " + describe(value));
        }
        return value;
    }

    private static boolean isFinite(JsonNode value) {
        return value.isNumber() && Double.isFinite(value.doubleValue());
    }

    private static String describe(JsonNode value) {
        return value.isTextual() ? "the string " + Names.quote(value.textValue()) : Names.quote(value.toString());
    }
}
