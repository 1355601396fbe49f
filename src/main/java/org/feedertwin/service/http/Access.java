package org.feedertwin.service.http;

import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;

/** Who may make which request. */
final class Access {
    /** Health, metrics, and the page's own files, which hold no data and ask for the token themselves. */
    private static final Pattern OPEN =
            Pattern.compile("/(index\\.html|favicon\\.ico)?|/q/(health|metrics)(/.*)?|/(page|webjars)/.*");

    /** Under any other name, a web page may have had its own pointed at loopback. */
    private static final Pattern LOCAL_HOST = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[[0:]+1])");

    private static final String BEARER = "Bearer ";

    /** Each may do all that the one before may. */
    enum Role {
        ANYONE,
        VIEWER,
        OPERATOR
    }

    /** Why a request is turned away. */
    record Denial(int status, String reason) {}

    private Access() {}

    /**
     * @param path with its dot segments resolved
     * @param host as the request names it, without its port
     */
    static Role needed(HttpSettings http, String method, String path, String host) {
        if (!method.equals("GET") && !method.equals("HEAD")) {
            return Role.OPERATOR;
        }
        boolean local =
                http.address().isLoopbackAddress() && LOCAL_HOST.matcher(host).matches();
        return local || OPEN.matcher(path).matches() ? Role.ANYONE : Role.VIEWER;
    }

    static Optional<byte[]> bearer(@Nullable String authorization) {
        return Optional.ofNullable(authorization)
                .filter(header -> header.regionMatches(true, 0, BEARER, 0, BEARER.length()))
                .map(header -> header.substring(BEARER.length()).strip().getBytes(StandardCharsets.UTF_8));
    }

    /** By the configured tokens. */
    static Role held(HttpSettings http, @Nullable String authorization) {
        Predicate<@Nullable Secret> offered = token ->
                token != null && bearer(authorization).filter(token::matches).isPresent();
        return offered.test(http.viewerToken())
                ? Role.VIEWER
                : offered.test(http.token()) ? Role.OPERATOR : Role.ANYONE;
    }

    /** @param oidc whether an identity provider's tokens are taken too */
    static Optional<Denial> denial(
            HttpSettings http, boolean oidc, Role needed, Role held, @Nullable String authorization) {
        if (held.compareTo(needed) >= 0) {
            return Optional.empty();
        }
        if (held == Role.VIEWER) {
            return Optional.of(new Denial(403, "this token can look, and not act"));
        }
        if (!oidc && http.token() == null && (needed == Role.OPERATOR || http.viewerToken() == null)) {
            return Optional.of(
                    new Denial(
                            403,
                            (needed == Role.VIEWER
                                            ? "reading beyond loopback, or under another name than localhost,"
                                            : "a change")
                                    + " needs a token, and none is configured; start feedertwin with FEEDERTWIN_TOKEN or --token-file"));
        }
        return Optional.of(new Denial(
                401,
                bearer(authorization).isEmpty()
                        ? "send the token as 'Authorization: Bearer TOKEN'"
                        : "the token is wrong"));
    }
}
