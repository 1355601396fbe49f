package org.feedertwin.service.http;

import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;
import org.feedertwin.service.Health;
import org.feedertwin.service.Service;

/** The service's own view of its health, at {@code /q/health}. */
@Singleton
final class Probes {
    @Produces
    @Readiness
    HealthCheck brokers(Service service) {
        return () -> response("brokers", service.readiness());
    }

    @Produces
    @Liveness
    HealthCheck progress(Service service) {
        return () -> response("progress", service.liveness());
    }

    private static HealthCheckResponse response(String name, Health health) {
        return HealthCheckResponse.named(name)
                .status(health.up())
                .withData("detail", health.detail())
                .build();
    }
}
