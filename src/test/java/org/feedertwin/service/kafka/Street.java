package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.testing.Feeders;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;

/** A small feeder whose inverters must be curtailed at noon, and a synthetic day of it. */
final class Street {
    static final Feeder FEEDER = Feeders.street(3, 12, 0);
    static final String ID = FEEDER.id();
    static final Instant MIDNIGHT = Instant.parse("2025-01-15T00:00:00Z");
    static final Duration INTERVAL = FEEDER.rules().interval();

    /** Patient enough that a slow machine does not pass for a silent meter. */
    static final TwinSettings EVENT_CLOCK =
            TwinSettings.DEFAULT.withClock(TwinSettings.Clock.EVENT).withQuiet(Duration.ofMinutes(5));

    private Street() {}

    static Instant start(int interval) {
        return MIDNIGHT.plus(INTERVAL.multipliedBy(interval));
    }

    static Recording.Interval interval(int interval) {
        double sun = Math.max(0, Math.sin(Math.PI * (interval % 48 - 12) / 24.0));
        return new Recording.Interval(start(interval), Feeders.sun(FEEDER, sun));
    }

    /** What every meter says of an interval without control. */
    static List<Reading> readings(int interval) {
        return Metering.readings(FEEDER, Stream.of(interval(interval))).get(0);
    }

    /** The commands of a twin that is given these intervals' readings with no host in between. */
    static List<Command> commands(int first, int count) {
        return Metering.commands(
                FEEDER,
                IntStream.range(first, first + count).mapToObj(Street::readings).toList());
    }
}
