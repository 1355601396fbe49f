package org.feedertwin.service.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Observer;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;

/** Turns what a service does into metrics. A feeder's exist from the moment that it is served until it is released. */
@Singleton
final class Metrics implements Observer {

    private final MeterRegistry registry;
    private final boolean perDevice;
    private final Counter stray;
    private final AtomicInteger undelivered = new AtomicInteger();
    private final Map<String, FeederMetrics> feeders = new ConcurrentHashMap<>();
    private final Map<String, AtomicInteger> brokers = new ConcurrentHashMap<>();

    Metrics(
            MeterRegistry registry,
            @ConfigProperty(name = "feedertwin.device-metrics", defaultValue = "false") boolean perDevice) {
        this.registry = registry;
        this.perDevice = perDevice;
        stray = Counter.builder("feedertwin.stray.messages")
                .description("Messages refused that belong to no feeder of this instance")
                .register(registry);
        Gauge.builder("feedertwin.gateway.undelivered.feeders", undelivered::get)
                .description("Feeders whose commands this gateway could not read back from its MQTT broker")
                .register(registry);
        Gauge.builder("feedertwin.feeders", feeders::size)
                .description("Feeders that this instance runs")
                .register(registry);
    }

    @Override
    public void serving(FeederView feeder) {
        feeders.computeIfAbsent(feeder.id(), id -> new FeederMetrics(registry, id, perDevice))
                .serving(feeder);
    }

    @Override
    public void released(String feeder) {
        Optional.ofNullable(feeders.remove(feeder)).ifPresent(FeederMetrics::remove);
    }

    @Override
    public void received(String feeder, Receipt receipt) {
        served(feeder).ifPresent(metrics -> metrics.received(receipt));
    }

    @Override
    public void unread(String feeder, int count) {
        served(feeder).ifPresentOrElse(metrics -> metrics.unread(count), () -> stray.increment(count));
    }

    @Override
    public void decided(String feeder, Outcome outcome, Duration latency) {
        served(feeder).ifPresent(metrics -> metrics.decided(outcome, latency));
    }

    /** A name in a stranger's topic must not become a label. */
    private Optional<FeederMetrics> served(String feeder) {
        return Optional.ofNullable(feeders.get(feeder));
    }

    @Override
    public void broker(String broker, boolean connected) {
        brokers.computeIfAbsent(broker, this::brokerGauge).set(connected ? 1 : 0);
    }

    @Override
    public void undelivered(int count) {
        undelivered.set(count);
    }

    private AtomicInteger brokerGauge(String broker) {
        var connected = new AtomicInteger();
        Gauge.builder("feedertwin.broker.connected", connected::get)
                .description("1 while this instance is connected to the broker")
                .tag("broker", broker)
                .register(registry);
        return connected;
    }
}
