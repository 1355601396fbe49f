package org.feedertwin.twin.intake;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.feedertwin.twin.message.Reading;

/**
 * An interval that was decided without some loads' meters, kept so that their readings can teach the twin when they come.
 *
 * @param samples what was known at the decision, by meter's key
 * @param late what has come since, and has not been learnt from
 */
public record PastInterval(Instant start, Map<String, Sample> samples, List<Tally> late) {
    /** Yesterday's batch may come at the end of today. */
    static final Duration KEPT = Duration.ofHours(50);

    /** Bounds the state where intervals are short, or the feeder large. */
    static final int MOST_SAMPLES = 20_000;

    public PastInterval {
        samples = Collections.unmodifiableMap(new TreeMap<>(samples));
        late = List.copyOf(late);
    }

    /** All that has been heard of it. */
    public Telemetry whole() {
        Map<String, Sample> all = new HashMap<>(samples);
        late.forEach(tally -> all.put(tally.meter(), tally.mean()));
        return new Telemetry(start, all);
    }

    /** With a piece of a reading, unless its meter was heard in time. */
    PastInterval plus(String meter, Reading.Power reading, int from, int to) {
        Tally before = late.stream()
                .filter(tally -> tally.meter().equals(meter))
                .findFirst()
                .orElse(Tally.empty(meter));
        Tally grown = samples.containsKey(meter) ? before : before.taking(reading, from, to);
        return grown.equals(before) || grown.isFragmented()
                ? this
                : new PastInterval(
                        start,
                        samples,
                        Stream.concat(late.stream().filter(tally -> !tally.equals(before)), Stream.of(grown))
                                .sorted(Comparator.comparing(Tally::meter))
                                .toList());
    }
}
