package org.feedertwin.service.metrics;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.stream.IntStream;
import org.feedertwin.service.Service;
import org.feedertwin.service.edge.EdgeAgent;

/** The metrics of an edge agent, where the process is one. */
@Singleton
final class EdgeMetrics {
    void register(@Observes StartupEvent event, Service service, MeterRegistry registry) {
        if (service instanceof EdgeAgent agent) {
            Gauge.builder("feedertwin.edge.waiting.readings", agent::waitingReadings)
                    .description("Readings on disk that the broker does not have yet")
                    .register(registry);
            IntStream.range(0, agent.unitCount()).forEach(unit -> {
                Gauge.builder(
                                "feedertwin.edge.answering",
                                () -> agent.status(unit).answering() ? 1 : 0)
                        .description("1 while the device or meter answers")
                        .tag("device", agent.status(unit).name())
                        .register(registry);
                Gauge.builder(
                                "feedertwin.edge.faults",
                                () -> agent.status(unit).faults().size())
                        .description("Faults of the device or meter, which the log names")
                        .tag("device", agent.status(unit).name())
                        .register(registry);
            });
        }
    }
}
