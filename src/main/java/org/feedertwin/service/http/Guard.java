package org.feedertwin.service.http;

import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Puts {@link Access} before every route, Quarkus's own included. */
@Singleton
final class Guard {
    private static final int PRIORITY = 200;

    void install(@Observes Filters filters, HttpSettings http) {
        filters.register(request -> guard(http, request), PRIORITY);
    }

    private static void guard(HttpSettings http, RoutingContext context) {
        context.response().putHeader("X-Content-Type-Options", "nosniff");
        Access.check(
                        http,
                        context.request().method().name(),
                        context.normalizedPath(),
                        Optional.ofNullable(context.request().authority())
                                .map(HostAndPort::host)
                                .orElse("localhost"),
                        context.request().getHeader("Authorization"))
                .ifPresentOrElse(
                        denial -> context.response()
                                .setStatusCode(denial.status())
                                .putHeader("WWW-Authenticate", "Bearer")
                                .putHeader("Content-Type", "application/json")
                                .end(Problem.body(denial.reason())),
                        context::next);
    }
}
