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

    /** Under any other name, a web page may have had its own pointed at loopback. */
    private static final Pattern LOCAL_HOST = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[[0:]+1])");

    private static final String BEARER = "Bearer ";

    /** Why a request is turned away. */
    record Denial(int status, String reason) {}

    private Access() {}

    /**
     * Empty if the request may go on.
     *
     * @param path with its dot segments resolved
     * @param host as the request names it, without its port
     */
    static Optional<Denial> check(
            HttpSettings http, String method, String path, String host, @Nullable String authorization) {
        boolean reads = method.equals("GET") || method.equals("HEAD");
        boolean local =
                http.address().isLoopbackAddress() && LOCAL_HOST.matcher(host).matches();
        if (reads && (local || OPEN.matcher(path).matches())) {
            return Optional.empty();
        }
        Secret token = http.token();
        if (token == null) {
            return Optional.of(new Denial(
                    403,
                    (reads ? "reading beyond loopback, or under another name than localhost," : "a change")
                            + " needs a token, and none is configured; start"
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
