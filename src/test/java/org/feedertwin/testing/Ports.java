package org.feedertwin.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import org.feedertwin.service.Addresses;

/** Ports on loopback. */
public final class Ports {
    private Ports() {}

    public static int free() {
        return Addresses.freePort(InetAddress.getLoopbackAddress(), 0, "a test's port");
    }

    public static boolean isListening(int port) {
        try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException e) {
            return false;
        }
    }
}
