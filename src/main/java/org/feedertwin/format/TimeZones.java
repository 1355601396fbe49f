package org.feedertwin.format;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** Time zones by the names that users type. */
public final class TimeZones {
    private TimeZones() {}

    /** A region such as {@code Australia/Sydney}, in any letter case, or an offset such as {@code +10:00}. */
    public static ZoneId named(String name, Function<String, InputException> error) {
        try {
            return ZoneId.of(name.strip()).normalized();
        } catch (DateTimeException e) {
            Set<String> regions = new TreeSet<>(ZoneId.getAvailableZoneIds());
            String wanted = name.strip().replace(' ', '_');
            for (String region : regions) {
                if (region.equalsIgnoreCase(wanted)) {
                    return ZoneId.of(region).normalized();
                }
            }
            String hint = regions.stream()
                    .filter(region -> Names.normal(region).endsWith("/" + Names.normal(wanted)))
                    .findFirst()
                    .map(region -> "; did you mean '" + region + "'?")
                    .orElseGet(() -> Names.didYouMean(wanted, regions));
            throw error.apply("unknown time zone " + Names.quote(name)
                    + (hint.isEmpty()
                            ? "; give a region such as Australia/Sydney, or an offset such as +10:00"
                            : hint));
        }
    }
}
