package org.feedertwin.service.http;

import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Pattern;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;

/** Which requests need the token. */
final class Access {
    /** Health, metrics, and the page's own files, which hold no data and ask for the token themselves. */
    private static final Pattern OPEN =
            Pattern.compile("/(index\\.html|favicon\\.ico)?|/q/(health|metrics)(/.*)?|/(page|webjars)/.*");

    private static final String BEARER = "Bearer ";

    /** Why a request is turned away. */
    record Denial(int status, String reason) {}

    private Access() {}

    /**
     * Empty if the request may go on.
     *
     * @param path with its dot segments resolved
     */
    static Optional<Denial> check(HttpSettings http, String method, String path, @Nullable String authorization) {
        boolean reads = method.equals("GET") || method.equals("HEAD");
        if (reads && (http.address().isLoopbackAddress() || OPEN.matcher(path).matches())) {
            return Optional.empty();
        }
        Secret token = http.token();
        if (token == null) {
            return Optional.of(new Denial(
                    403,
                    (reads ? "reading beyond loopback" : "a change") + " needs a token, and none is configured; start"
                            + " feedertwin with FEEDERTWIN_TOKEN or --token-file"));
        }
        if (authorization == null || !authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            return Optional.of(new Denial(401, "send the token as 'Authorization: Bearer TOKEN'"));
        }
        return token.matches(authorization.substring(BEARER.length()).strip().getBytes(StandardCharsets.UTF_8))
                ? Optional.empty()
                : Optional.of(new Denial(401, "the token is wrong"));
    }
}
