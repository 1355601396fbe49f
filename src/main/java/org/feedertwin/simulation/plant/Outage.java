package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;

/** A time in which no message passes, in either direction. */
public sealed interface Outage {

    boolean covers(Instant time);

    Duration length();

    /** Its start in words. */
    String when();

    record Once(Instant start, Duration length) implements Outage {
        @Override
        public String when() {
            return "from " + start;
        }

        @Override
        public boolean covers(Instant time) {
            return !time.isBefore(start) && time.isBefore(start.plus(length));
        }
    }

    /** Every day, from a time on the local clock. */
    record Daily(LocalTime start, ZoneId timezone, Duration length) implements Outage {
        @Override
        public boolean covers(Instant time) {
            LocalDate day = LocalDate.ofInstant(time, timezone);
            return on(day).covers(time) || on(day.minusDays(1)).covers(time);
        }

        @Override
        public String when() {
            return "daily from " + start;
        }

        private Once on(LocalDate day) {
            return new Once(day.atTime(start).atZone(timezone).toInstant(), length);
        }
    }
}
