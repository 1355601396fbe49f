package org.feedertwin.testing;

import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real Mosquitto on a free loopback port, which keeps its sessions in a folder across restarts. */
public final class Mosquitto implements AutoCloseable {
    private final Path program = Prerequisites.program("mosquitto");
    private final Path folder;
    private final int port = Ports.free();
    private Process process;

    /** Prepares it, without starting it. With no further lines of configuration it admits anyone. */
    public Mosquitto(Path parent, String... lines) throws IOException {
        folder = Files.createTempDirectory(parent, "mosquitto");
        Files.writeString(folder.resolve("mosquitto.conf"), """
                user %s
                persistence true
                persistence_location %s/
                max_queued_messages 1000000
                max_inflight_messages 1000
                set_tcp_nodelay true
                listener %d 127.0.0.1
                %s
                """.formatted(
                        System.getProperty("user.name"),
                        folder,
                        port,
                        lines.length == 0 ? "allow_anonymous true" : String.join("\n", lines)));
    }

    public Mosquitto start() throws IOException {
        Path log = folder.resolve("log");
        process = new ProcessBuilder(
                        program.toString(),
                        "-c",
                        folder.resolve("mosquitto.conf").toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        eventually().until(() -> !process.isAlive() || Ports.isListening(port));
        if (!process.isAlive()) {
            throw new AssertionError("Mosquitto did not start:\n" + Files.readString(log));
        }
        return this;
    }

    public int port() {
        return port;
    }

    public String url() {
        return "mqtt://127.0.0.1:" + port;
    }

    /** Stops it in good order, so that it saves its sessions and retained messages. */
    public void stop() {
        if (process != null) {
            process.destroy();
            eventually().until(() -> !process.isAlive());
        }
    }

    /** Makes a stopped broker lose what it saved. */
    public void forget() throws IOException {
        Files.deleteIfExists(folder.resolve("mosquitto.db"));
    }

    @Override
    public void close() {
        stop();
    }
}
