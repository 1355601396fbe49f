package org.feedertwin.service.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import org.feedertwin.service.Secret;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rules beyond loopback are tested here, where nothing has to listen there. */
class AccessTest {
    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, , GET, /api/v1/feeders, , 200",
        "::1, , HEAD, /q/openapi, , 200",
        "127.0.0.1, , PUT, /api/v1/feeders/a/mode, Bearer , 403",
        "127.0.0.1, right, PUT, /api/v1/feeders/a/mode, , 401",
        "127.0.0.1, right, DELETE, /api/v1/feeders/a/overrides/b, Bearer wrong, 401",
        "127.0.0.1, right, PUT, /api/v1/feeders/a/mode, Basic right, 401",
        "127.0.0.1, right, PUT, /api/v1/feeders/a/mode, bearer right, 200",
        "0.0.0.0, , GET, /api/v1/feeders, , 403",
        "0.0.0.0, right, GET, /api/v1/feeders, , 401",
        "0.0.0.0, right, GET, /api/v1/feeders/a/live, Bearer righ, 401",
        "0.0.0.0, right, GET, /q/openapi, , 401",
        "0.0.0.0, right, GET, /q/healthy, , 401",
        "0.0.0.0, right, POST, /q/health, , 401",
        "0.0.0.0, right, GET, /api/v1/feeders, Bearer right, 200",
        "0.0.0.0, right, GET, /q/health/ready, , 200",
        "0.0.0.0, , GET, /q/metrics, , 200",
        "0.0.0.0, right, GET, /api/v1/feeders, Bearer look, 200",
        "127.0.0.1, right, POST, /api/v1/feeders/a/acts, Bearer look, 403",
        "0.0.0.0, right, GET, /, , 200",
        "0.0.0.0, right, GET, /page/live.js, , 200"
    })
    void theTokenIsNeededForChangesAndBeyondLoopback(
            String bound, String token, String method, String path, String authorization, int status)
            throws UnknownHostException {
        var http = new HttpSettings(
                InetAddress.getByName(bound),
                8080,
                token == null ? null : new Secret(token),
                token == null ? null : new Secret("look"),
                null);

        assertThat(check(http, method, path, "localhost", authorization)
                        .map(Access.Denial::status)
                        .orElse(200))
                .isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, true",
        "[::1], true",
        "LOCALHOST, true",
        "example.org, false",
        "localhost.example.org, false",
        "127.0.0.1.example.org, false"
    })
    void onLoopbackOnlyItsOwnNamesReadWithoutTheToken(String host, boolean open) {
        var http = new HttpSettings(InetAddress.getLoopbackAddress(), 8080, new Secret("right"), null, null);

        assertThat(check(http, "GET", "/api/v1/feeders", host, null).isEmpty()).isEqualTo(open);
        assertThat(check(http, "GET", "/api/v1/feeders", host, "Bearer right")).isEmpty();
    }

    private static Optional<Access.Denial> check(
            HttpSettings http, String method, String path, String host, String authorization) {
        return Access.denial(
                http, false, Access.needed(http, method, path, host), Access.held(http, authorization), authorization);
    }
}
