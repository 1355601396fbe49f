package org.feedertwin.service;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;

/** The addresses that servers bind to. */
public final class Addresses {
    private Addresses() {}

    public static InetAddress resolve(String host, String option) {
        try {
            return InetAddress.getByName(host);
        } catch (UnknownHostException e) {
            throw new InputException(option + ": no address is known for " + Names.quote(host));
        }
    }

    /** Checks that a port is free, so that one in use gets a plain message. Port 0 gives any that is. */
    public static int freePort(InetAddress address, int port, String option) {
        if (port < 0 || port > 65535) {
            throw new InputException(option + " must be from 0 to 65535, not " + port);
        }
        try (var probe = new ServerSocket()) {
            probe.bind(new InetSocketAddress(address, port));
            return probe.getLocalPort();
        } catch (IOException e) {
            throw new InputException("cannot listen on " + address.getHostAddress() + ":" + port + " (" + e.getMessage()
                    + "); choose another port with " + option);
        }
    }

    public static boolean isFree(InetAddress address, int port) {
        try {
            return freePort(address, port, "") >= 0;
        } catch (InputException e) {
            return false;
        }
    }

    /** The {@code host:port} by which this machine reaches its own server. */
    public static String authority(InetAddress bound, int port) {
        return authority((bound.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bound).getHostAddress(), port);
    }

    /** {@code host:port}, with an IPv6 address in brackets. */
    public static String authority(String host, int port) {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
