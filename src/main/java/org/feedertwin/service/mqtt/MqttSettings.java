package org.feedertwin.service.mqtt;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;

/**
 * How to reach a broker.
 *
 * @param url {@code tcp://host:port} or {@code ssl://host:port}, as {@link #url(String)} gives
 * @param tls null for the JVM's own trust store
 */
public record MqttSettings(
        URI url,
        @Nullable String user,
        @Nullable Secret password,
        @Nullable SSLContext tls) {
    private static final Pattern AUTHORITY = Pattern.compile("([\\w.-]+|\\[[^]]+])(?::(\\d{1,5}))?");

    public static MqttSettings anonymous(String url) {
        return new MqttSettings(url(url), null, null, null);
    }

    /** Understands {@code mqtt}, {@code mqtts}, {@code tcp}, {@code ssl}, {@code tls} and a bare {@code host:port}. */
    public static URI url(String text) {
        // Not quoted in any message, as it might hold a password.
        if (text.contains("@")) {
            throw new InputException("--mqtt must not hold a user or a password; use --mqtt-user, and "
                    + "FEEDERTWIN_MQTT_PASSWORD or --mqtt-password-file");
        }
        var malformed = new InputException(
                "--mqtt must be 'embedded', mqtt://HOST[:PORT] or mqtts://HOST[:PORT], not " + Names.quote(text));
        try {
            var given = new URI(text.contains("://") ? text : "mqtt://" + text);
            String scheme = Names.normal(given.getScheme());
            boolean secure = List.of("mqtts", "ssl", "tls").contains(scheme);
            // Java knows no host with an underscore, as Docker Compose makes them, but keeps the authority.
            Matcher address = AUTHORITY.matcher(Objects.requireNonNullElse(given.getRawAuthority(), ""));
            if (!address.matches() || !(secure || List.of("mqtt", "tcp").contains(scheme))) {
                throw malformed;
            }
            int port = address.group(2) != null ? Integer.parseInt(address.group(2)) : secure ? 8883 : 1883;
            if (port > 65535) {
                throw malformed;
            }
            if (secure && address.group(1).contains("_")) {
                throw new InputException(
                        "--mqtt: a host name with an underscore cannot be checked against a certificate");
            }
            return new URI((secure ? "ssl://" : "tcp://") + address.group(1) + ":" + port);
        } catch (URISyntaxException e) {
            throw malformed;
        }
    }

    public String host() {
        return url.getRawAuthority().replaceFirst(":\\d+$", "");
    }

    public int port() {
        return Integer.parseInt(url.getRawAuthority().replaceFirst(".*:", ""));
    }

    public boolean isSecure() {
        return url.getScheme().equals("ssl");
    }
}
