package org.feedertwin.cli.live;

import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.feedertwin.format.InputException;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.http.HttpSettings;
import org.feedertwin.service.mqtt.Tls;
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

    @Option(
            names = "--viewer-token-file",
            paramLabel = "FILE",
            description = "Holds a token that can look and not act; or set FEEDERTWIN_VIEWER_TOKEN.")
    private @Nullable Path viewerTokenFile;

    @Option(
            names = "--https-cert",
            paramLabel = "FILE",
            description = "Serve HTTPS in place of HTTP, with this PEM chain.")
    private @Nullable Path certificate;

    @Option(names = "--https-key", paramLabel = "FILE", description = "Its PKCS #8 key, in PEM.")
    private @Nullable Path key;

    boolean hasPort() {
        return port != null;
    }

    /** One that is known to be free. */
    int port() {
        return Addresses.freePort(address(), Objects.requireNonNullElse(port, USUAL_PORT), "--http-port");
    }

    /** The same, but if the usual port is taken and the user named none, any other will do. */
    int anyPort() {
        return port == null && !Addresses.isFree(address(), USUAL_PORT)
                ? Addresses.freePort(address(), 0, "--http-port")
                : port();
    }

    private InetAddress address() {
        return Addresses.resolve(host, "--http-host");
    }

    HttpSettings on(int chosenPort) {
        return new HttpSettings(
                address(),
                chosenPort,
                Configuration.secret("token", tokenFile),
                Configuration.secret("viewer-token", viewerTokenFile),
                certificate == null ? null : Tls.client(certificate, null, null, null));
    }

    /** The same, as Quarkus's own settings. */
    Map<String, String> quarkusSettings(int chosenPort) {
        var settings = new TreeMap<>(Map.of(
                "quarkus.http.host", address().getHostAddress(), "quarkus.http.port", String.valueOf(chosenPort)));
        if ((certificate == null) != (key == null)) {
            throw new InputException("--https-cert and --https-key go together");
        }
        if (certificate != null && key != null) {
            // Reading them here gives a plain message for a wrong file.
            Tls.client(null, certificate, key, null);
            settings.putAll(Map.of(
                    "quarkus.http.ssl-port",
                    String.valueOf(chosenPort),
                    "quarkus.http.insecure-requests",
                    "disabled",
                    "quarkus.http.ssl.certificate.files",
                    listItem(certificate),
                    "quarkus.http.ssl.certificate.key-files",
                    listItem(key)));
        }
        return settings;
    }

    private static String listItem(Path file) {
        return file.toAbsolutePath().toString().replace("\\", "\\\\").replace(",", "\\,");
    }
}
