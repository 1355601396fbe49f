package org.feedertwin.service.http;

import io.vertx.core.http.HttpServerRequest;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.CharacterCodingException;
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
import org.jspecify.annotations.Nullable;

/** Passes a request on to the instance that runs its feeder, so that any instance answers for all. */
@ApplicationScoped
class Peers {
    /** Holds the first caller's address. A request that has it is not passed on again. */
    static final String FORWARDED = "Feedertwin-Forwarded-For";

    static final String OPERATOR = "Feedertwin-Operator";

    private static final Pattern FEEDER = Pattern.compile("/api/v1/feeders/([^/]+)(/.*)?");
    private static final Duration TO_READ = Duration.ofSeconds(10);
    private static final Duration TO_CHANGE = Duration.ofMinutes(3);

    private final Service service;
    private final HttpSettings http;
    private @Nullable HttpClient client;

    Peers(Service service, HttpSettings http) {
        this.service = service;
        this.http = http;
    }

    /** Made on first use, since a single node has no need of it. */
    private synchronized HttpClient client() {
        if (client == null) {
            HttpClient.Builder builder = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .proxy(HttpClient.Builder.NO_PROXY)
                    .connectTimeout(Duration.ofSeconds(3));
            Optional.ofNullable(http.peers()).ifPresent(builder::sslContext);
            client = builder.build();
        }
        return client;
    }

    /** A header's bytes reach us as Latin-1, whatever the caller meant. Between instances the name is percent-encoded. */
    static Optional<String> operator(HttpServerRequest request) {
        return Optional.ofNullable(request.getHeader(OPERATOR)).map(raw -> {
            try {
                return request.getHeader(FORWARDED) != null
                        ? URLDecoder.decode(raw, StandardCharsets.UTF_8)
                        : StandardCharsets.UTF_8
                                .newDecoder()
                                .decode(StandardCharsets.ISO_8859_1.encode(raw))
                                .toString();
            } catch (CharacterCodingException | IllegalArgumentException notUtf8) {
                return raw;
            }
        });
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
    CompletableFuture<HttpResponse<byte[]>> send(URI instance, HttpServerRequest request, byte[] body) {
        String method = request.method().name();
        String target = request.path() + (request.query() == null ? "" : "?" + request.query());
        HttpRequest.Builder copy = HttpRequest.newBuilder(
                        URI.create(http.scheme() + "://" + instance.getRawAuthority() + target))
                .timeout(method.equals("GET") ? TO_READ : TO_CHANGE)
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                .header(FORWARDED, request.remoteAddress().hostAddress());
        for (String name : List.of("Authorization", "Content-Type")) {
            Optional.ofNullable(request.getHeader(name)).ifPresent(value -> copy.header(name, value));
        }
        operator(request).ifPresent(name -> copy.header(OPERATOR, URLEncoder.encode(name, StandardCharsets.UTF_8)));
        return client().sendAsync(copy.build(), HttpResponse.BodyHandlers.ofByteArray());
    }
}
