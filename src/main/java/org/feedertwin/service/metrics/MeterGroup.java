package org.feedertwin.service.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** Meters that share labels and are removed together. Micrometer turns the dots of a name into underscores. */
final class MeterGroup {

    private static final String PREFIX = "feedertwin.";
    private static final Duration[] BUCKETS = LongStream.of(
                    5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000, 60_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final MeterRegistry registry;
    private final Tags labels;
    private final List<Meter> meters = new ArrayList<>();

    /** @param labels names and values in turn, as in every method here */
    MeterGroup(MeterRegistry registry, String... labels) {
        this.registry = registry;
        this.labels = Tags.of(labels);
    }

    Counter counter(String name, String help, String... more) {
        return keep(Counter.builder(PREFIX + name)
                .description(help)
                .tags(labels.and(more))
                .register(registry));
    }

    void gauge(String name, String help, Supplier<Number> value, String... more) {
        keep(Gauge.builder(PREFIX + name, value)
                .description(help)
                .tags(labels.and(more))
                .register(registry));
    }

    Timer histogram(String name, String help) {
        return keep(Timer.builder(PREFIX + name)
                .description(help)
                .tags(labels)
                .serviceLevelObjectives(BUCKETS)
                .register(registry));
    }

    private <M extends Meter> M keep(M meter) {
        meters.add(meter);
        return meter;
    }

    void remove() {
        meters.forEach(registry::remove);
        meters.clear();
    }
}
