package org.feedertwin.format.recording;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.function.Function;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;

/** Single times, as users type and read them. */
public final class Times {
    private Times() {}

    /** A time in any spelling that a recording may have; one without an offset is in {@code zone}. */
    public static Instant parse(String text, ZoneId zone, Function<String, InputException> error) {
        WrittenTime time = WrittenTime.parse(text, () -> {
            var evidence = new DateOrderEvidence();
            evidence.add(text);
            return evidence.order()
                    .orElseThrow(() -> error.apply(
                            "day and month are ambiguous in " + Names.quote(text) + "; write it as 2012-01-31T12:00"));
        });
        if (time == null) {
            throw error.apply(notATime(text));
        }
        ZoneOffset written = time.offset();
        List<ZoneOffset> offsets =
                written != null ? List.of(written) : zone.getRules().getValidOffsets(time.local());
        if (offsets.isEmpty()) {
            throw error.apply(Names.quote(text) + " does not exist in " + zone + ", where the clocks went forward");
        } else if (offsets.size() > 1) {
            throw error.apply(Names.quote(text) + " came twice in " + zone + "; add its offset, " + offsets.get(0)
                    + " or " + offsets.get(1));
        }
        return time.local().toInstant(offsets.get(0));
    }

    /** ISO 8601, with seconds and the zone's offset. */
    public static String format(Instant time, ZoneId zone) {
        return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atZone(zone));
    }

    static String notATime(String text) {
        return Names.quote(text) + " is not a date and time such as 2012-01-31T12:00 or 2012-01-31T12:00+11:00";
    }

    /** A region by its name, and an offset as {@code UTC+10:00}. */
    public static String name(ZoneId zone) {
        return zone instanceof ZoneOffset offset ? "UTC" + (offset.getTotalSeconds() == 0 ? "" : offset) : zone.getId();
    }
}
