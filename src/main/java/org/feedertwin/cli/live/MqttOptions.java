package org.feedertwin.cli.live;

import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.feedertwin.format.InputException;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.Secret;
import org.feedertwin.service.mqtt.Accounts;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.mqtt.Tls;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which MQTT broker to use, and how. */
final class MqttOptions {
    private static final String EMBEDDED = "embedded";

    @Option(
            names = "--mqtt",
            paramLabel = "URL",
            description = "mqtt://HOST[:PORT], mqtts://HOST[:PORT], or embedded (the default).")
    private String url = EMBEDDED;

    @Option(names = "--mqtt-port", paramLabel = "PORT", description = "The embedded broker's port (1883; 0 for any).")
    private @Nullable Integer port;

    @Option(
            names = "--mqtt-host",
            paramLabel = "ADDRESS",
            description = "Where the embedded broker listens (127.0.0.1). Beyond loopback it needs passwords.")
    private String host = "127.0.0.1";

    @Option(names = "--mqtt-users", paramLabel = "FILE", description = "The embedded broker's user:password lines.")
    private @Nullable Path users;

    @Option(names = "--mqtt-user", paramLabel = "NAME", description = "The user to connect as.")
    private @Nullable String user;

    @Option(
            names = "--mqtt-password-file",
            paramLabel = "FILE",
            description = "Holds that user's password; or set FEEDERTWIN_MQTT_PASSWORD.")
    private @Nullable Path passwordFile;

    @Option(names = "--mqtt-ca", paramLabel = "FILE", description = "PEM certificates to trust, in place of the JVM's.")
    private @Nullable Path authority;

    @Option(names = "--mqtt-cert", paramLabel = "FILE", description = "The client's PEM certificate.")
    private @Nullable Path certificate;

    @Option(names = "--mqtt-key", paramLabel = "FILE", description = "Its PKCS #8 key, in PEM.")
    private @Nullable Path key;

    @Option(names = "--mqtt-client-id", paramLabel = "ID", description = "The name of this process's session.")
    private @Nullable String clientId;

    /** A broker that is ready to be connected to. Closing it stops it, if it is ours. */
    record Broker(MqttSettings settings, @Nullable EmbeddedBroker embedded) implements AutoCloseable {
        @Override
        public void close() {
            if (embedded != null) {
                embedded.close();
            }
        }
    }

    Optional<String> clientId() {
        return Optional.ofNullable(clientId);
    }

    /** The broker at {@code --mqtt}, or an embedded one that this call starts. */
    Broker open() {
        return open(false, false);
    }

    /**
     * @param forNode whether an embedded broker hands its readings to a node of this process
     * @param anyPort whether any other port will do, if the usual one is taken and the user named none
     */
    Broker open(boolean forNode, boolean anyPort) {
        return isEmbedded()
                ? embed(anyPort && port == null && isTaken() ? 0 : Objects.requireNonNullElse(port, 1883), forNode)
                : new Broker(settings(url), null);
    }

    /** As {@link #open()}, but joins the embedded broker of another process if one is listening already. */
    Broker openOrJoin() {
        return isEmbedded() && isTaken() ? new Broker(join(), null) : open();
    }

    /** The broker at {@code --mqtt}, or the embedded one of another process. It need not be there yet. */
    MqttSettings join() {
        return settings(isEmbedded() ? Addresses.authority(address(), Objects.requireNonNullElse(port, 1883)) : url);
    }

    private boolean isEmbedded() {
        return url.equalsIgnoreCase(EMBEDDED);
    }

    private InetAddress address() {
        return Addresses.resolve(host, "--mqtt-host");
    }

    private boolean isTaken() {
        return !Addresses.isFree(address(), Objects.requireNonNullElse(port, 1883));
    }

    private Broker embed(int wanted, boolean forNode) {
        requireNoTls();
        Accounts accounts = users == null ? Accounts.NONE : Accounts.read(users);
        Secret password = password();
        var broker = new EmbeddedBroker(
                address(),
                wanted,
                user == null || password == null ? accounts : accounts.with(user, password),
                forNode);
        return new Broker(broker.access(), broker);
    }

    private MqttSettings settings(String address) {
        URI parsed = MqttSettings.url(address);
        var plain = new MqttSettings(parsed, user, password(), null);
        if (!plain.isSecure()) {
            requireNoTls();
            return plain;
        }
        return new MqttSettings(
                parsed,
                user,
                plain.password(),
                Tls.client(authority, certificate, key, Configuration.secret("mqtt-key-password", null)));
    }

    private void requireNoTls() {
        if (authority != null || certificate != null || key != null) {
            throw new InputException("--mqtt-ca, --mqtt-cert and --mqtt-key need --mqtt mqtts://HOST");
        }
    }

    private @Nullable Secret password() {
        Secret password = Configuration.secret("mqtt-password", passwordFile);
        if (password != null && user == null) {
            throw new InputException("an MQTT password needs --mqtt-user");
        }
        return password;
    }
}
