package org.feedertwin.cli.live;

import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Objects;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.http.HttpSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the HTTP server. */
final class HttpOptions {
    private static final int USUAL_PORT = 8080;

    @Option(names = "--http-port", paramLabel = "PORT", description = "The HTTP port (8080; 0 for any).")
    private @Nullable Integer port;

    @Option(
            names = "--http-host",
            paramLabel = "ADDRESS",
            description = "Where HTTP listens (127.0.0.1). Beyond loopback, reading needs the token too.")
    private String host = "127.0.0.1";

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "Holds the operators' token; or set FEEDERTWIN_TOKEN. Without one, changes are refused.")
    private @Nullable Path tokenFile;

    boolean hasPort() {
        return port != null;
    }

    /** With a port that is known to be free. */
    HttpSettings settings() {
        return on(Objects.requireNonNullElse(port, USUAL_PORT));
    }

    /** The same, but if the usual port is taken and the user named none, any other will do. */
    HttpSettings settingsOnAnyPort() {
        return port == null && !Addresses.isFree(address(), USUAL_PORT) ? on(0) : settings();
    }

    private InetAddress address() {
        return Addresses.resolve(host, "--http-host");
    }

    private HttpSettings on(int wanted) {
        return new HttpSettings(
                address(),
                Addresses.freePort(address(), wanted, "--http-port"),
                Configuration.secret("token", tokenFile));
    }
}
