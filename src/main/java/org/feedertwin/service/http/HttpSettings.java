package org.feedertwin.service.http;

import java.net.InetAddress;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;

/**
 * Where HTTP listens.
 *
 * @param token needed for any change, and beyond loopback for reading too; with none, those are refused
 */
public record HttpSettings(
        InetAddress address, int port, @Nullable Secret token) {
    /** The address to give a user of this machine. */
    public String url() {
        return "http://" + Addresses.authority(address, port);
    }
}
