package org.feedertwin.service.http;

import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedertwin.format.Names;
import org.feedertwin.service.Host;
import org.feedertwin.service.Service;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;

/** Passes a request on to the instance that runs its feeder, so that any instance answers for all. */
@Singleton
class Peers {
    /** Holds the first caller's address. A request that has it is not passed on again. */
    static final String FORWARDED = "Feedertwin-Forwarded-For";

    static final String OPERATOR = "Feedertwin-Operator";

    private static final Pattern FEEDER = Pattern.compile("/api/v1/feeders/([^/]+)(/.*)?");
    private static final Duration TO_READ = Duration.ofSeconds(10);
    private static final Duration TO_CHANGE = Duration.ofMinutes(3);

    /** Made on first use, since a single node has no need of it. */
    private static final class Shared {
        static final HttpClient CLIENT = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .proxy(HttpClient.Builder.NO_PROXY)
                .connectTimeout(Duration.ofSeconds(3))
                .build();
    }

    private final Service service;

    Peers(Service service) {
        this.service = service;
    }

    @ServerRequestFilter
    Optional<Response> forward(ContainerRequestContext context, HttpServerRequest request) throws IOException {
        Matcher path = FEEDER.matcher(request.path());
        if (!(service instanceof Host host) || !path.matches() || request.getHeader(FORWARDED) != null) {
            return Optional.empty();
        }
        String id = Names.normal(URLDecoder.decode(path.group(1).replace("+", "%2B"), StandardCharsets.UTF_8));
        Optional<URI> owner = host.owner(id);
        if (owner.isEmpty()) {
            return Optional.empty();
        }
        try {
            HttpResponse<byte[]> answer = send(
                            owner.get(), request, context.getEntityStream().readAllBytes())
                    .join();
            return Optional.of(Response.status(answer.statusCode())
                    .type(answer.headers().firstValue("Content-Type").orElse("application/json"))
                    .entity(answer.body())
                    .build());
        } catch (CompletionException e) {
            throw new Host.UnavailableException(
                    "the instance that runs this feeder, " + owner.get() + ", does not answer");
        }
    }

    /** Sends the same request, with the caller's own token, to another instance. */
    static CompletableFuture<HttpResponse<byte[]>> send(URI instance, HttpServerRequest request, byte[] body) {
        String method = request.method().name();
        String target = request.path() + (request.query() == null ? "" : "?" + request.query());
        HttpRequest.Builder copy = HttpRequest.newBuilder(URI.create(instance + target))
                .timeout(method.equals("GET") ? TO_READ : TO_CHANGE)
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                .header(FORWARDED, request.remoteAddress().hostAddress());
        for (String name : List.of("Authorization", "Content-Type", OPERATOR)) {
            Optional.ofNullable(request.getHeader(name)).ifPresent(value -> copy.header(name, value));
        }
        return Shared.CLIENT.sendAsync(copy.build(), HttpResponse.BodyHandlers.ofByteArray());
    }
}
