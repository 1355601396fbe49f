package org.feedertwin.service.http;

import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.quarkus.vertx.http.runtime.security.QuarkusHttpUser;
import io.quarkus.vertx.http.runtime.security.SecurityHandlerPriorities;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts {@link Access} before every route, Quarkus's own included. No cookie is ever heeded, so no other site can act through a browser. */
@Singleton
final class Guard {
    /** Where a request keeps the name that the identity provider vouches for. */
    static final String IDENTITY = "feedertwin.identity";

    /** Just after Quarkus has prepared the request's identity. */
    private static final int PRIORITY = SecurityHandlerPriorities.AUTHENTICATION - 1;

    /** The provider itself is set by {@code quarkus.oidc.*}. */
    @ConfigMapping(prefix = "feedertwin.oidc")
    interface Oidc {
        @WithDefault("false")
        boolean enabled();

        @WithDefault("feedertwin-operator")
        String operatorRole();

        @WithDefault("feedertwin-viewer")
        String viewerRole();
    }

    private final HttpSettings http;
    private final Oidc oidc;

    Guard(HttpSettings http, Oidc oidc) {
        this.http = http;
        this.oidc = oidc;
    }

    void install(@Observes Filters filters) {
        filters.register(this::guard, PRIORITY);
    }

    private void guard(RoutingContext context) {
        context.response()
                .putHeader("X-Content-Type-Options", "nosniff")
                .putHeader("Content-Security-Policy", "frame-ancestors 'none'");
        String authorization = context.request().getHeader("Authorization");
        Access.Role needed = Access.needed(
                http,
                context.request().method().name(),
                context.normalizedPath(),
                Optional.ofNullable(context.request().authority())
                        .map(HostAndPort::host)
                        .orElse("localhost"));
        Consumer<Access.Role> decide = held -> Access.denial(http, oidc.enabled(), needed, held, authorization)
                .ifPresentOrElse(
                        denial -> context.response()
                                .setStatusCode(denial.status())
                                .putHeader("WWW-Authenticate", "Bearer")
                                .putHeader("Content-Type", "application/json")
                                .end(HttpError.body(denial.reason())),
                        context::next);
        Access.Role held = Access.held(http, authorization);
        if (!oidc.enabled()
                || needed == Access.Role.ANYONE
                || held != Access.Role.ANYONE
                || Access.bearer(authorization).isEmpty()) {
            decide.accept(held);
            return;
        }
        // The body must wait while the provider is asked.
        context.request().pause();
        context.remove(QuarkusHttpUser.AUTH_FAILURE_HANDLER);
        QuarkusHttpUser.getSecurityIdentity(context, null)
                .subscribe()
                .with(identity -> decide.accept(role(identity, context)), failure -> decide.accept(Access.Role.ANYONE));
    }

    private Access.Role role(@Nullable SecurityIdentity identity, RoutingContext context) {
        if (identity == null || identity.isAnonymous()) {
            return Access.Role.ANYONE;
        }
        context.put(IDENTITY, identity.getPrincipal().getName());
        return identity.hasRole(oidc.operatorRole())
                ? Access.Role.OPERATOR
                : identity.hasRole(oidc.viewerRole()) ? Access.Role.VIEWER : Access.Role.ANYONE;
    }
}
