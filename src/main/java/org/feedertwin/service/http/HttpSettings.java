package org.feedertwin.service.http;

import java.net.InetAddress;
import javax.net.ssl.SSLContext;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;

/**
 * Where HTTP listens, and who may use it.
 *
 * @param token needed for any change, and beyond loopback for reading too; with none, those are refused
 * @param viewerToken lets its holder read, and not act
 * @param peers null for plain HTTP; under HTTPS, it trusts the certificates of this instance's own file
 */
public record HttpSettings(
        InetAddress address,
        int port,
        @Nullable Secret token,
        @Nullable Secret viewerToken,
        @Nullable SSLContext peers) {
    /** On loopback, with no token. */
    public static HttpSettings closed(int port) {
        return new HttpSettings(InetAddress.getLoopbackAddress(), port, null, null, null);
    }

    String scheme() {
        return peers == null ? "http" : "https";
    }

    /** The address to give a user of this machine. */
    public String url() {
        return scheme() + "://" + Addresses.authority(address, port);
    }
}
