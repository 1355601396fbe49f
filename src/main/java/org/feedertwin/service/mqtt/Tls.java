package org.feedertwin.service.mqtt;

import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.feedertwin.format.InputException;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;

/** A client's TLS from the PEM files that Mosquitto's own tools take. */
public final class Tls {
    private Tls() {}

    /**
     * Builds the context.
     *
     * @param authority the certificates to trust; null for the JVM's
     * @param certificate the client's own chain, with its PKCS #8 {@code key}; null for none
     */
    public static SSLContext client(
            @Nullable Path authority, @Nullable Path certificate, @Nullable Path key, @Nullable Secret keyPassword) {
        SslContextBuilder builder = SslContextBuilder.forClient().sslProvider(SslProvider.JDK);
        if (authority != null) {
            read(authority, "PEM certificates", () -> builder.trustManager(authority.toFile()));
        }
        if ((certificate == null) != (key == null)) {
            throw new InputException("--mqtt-cert and --mqtt-key go together");
        }
        if (certificate != null && key != null) {
            read(
                    certificate,
                    "PEM certificates",
                    () -> SslContextBuilder.forClient().trustManager(certificate.toFile()));
            read(
                    key,
                    "a PKCS #8 key in PEM ('openssl pkcs8 -topk8' makes one; its password, if it has one, is "
                            + "FEEDERTWIN_MQTT_KEY_PASSWORD)",
                    () -> builder.keyManager(
                            certificate.toFile(), key.toFile(), keyPassword == null ? null : keyPassword.reveal()));
        }
        try {
            return ((JdkSslContext) builder.build()).context();
        } catch (SSLException e) {
            throw new InputException("the MQTT certificates cannot be used: " + e.getMessage());
        }
    }

    private static void read(Path file, String expected, Runnable reading) {
        if (!Files.isReadable(file)) {
            throw new InputException(file, Files.exists(file) ? "cannot be read" : "no such file");
        }
        try {
            reading.run();
        } catch (IllegalArgumentException e) {
            throw new InputException(file, "expected " + expected);
        }
    }
}
