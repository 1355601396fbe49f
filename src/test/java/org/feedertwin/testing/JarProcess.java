package org.feedertwin.testing;

import static org.feedertwin.testing.Eventually.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** target/feedertwin.jar as a process of its own, for tests named {@code *IT}. Closing it kills it. */
public final class JarProcess implements AutoCloseable {
    private static final Path JAR = Path.of("target", "feedertwin.jar").toAbsolutePath();
    private static final Pattern ADDRESS = Pattern.compile("http://[\\d.]+:\\d+");
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    private final Process process;
    private final Path out;
    private final Path err;

    private JarProcess(Path folder, Map<String, String> environment, Object... arguments) throws IOException {
        Prerequisites.require(Files.exists(JAR), JAR + " has not been built");
        out = Files.createTempFile(folder, "out", ".log");
        err = Files.createTempFile(folder, "err", ".log");
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Djava.io.tmpdir=" + folder,
                "-jar",
                JAR.toString()));
        Stream.of(arguments).map(String::valueOf).forEach(command::add);
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().putAll(environment);
        process = builder.start();
    }

    /** Starts it in a folder, which also takes its output; so give it absolute paths, and {@code --http-port 0}. */
    public static JarProcess start(Path folder, Object... arguments) {
        return start(folder, Map.of(), arguments);
    }

    public static JarProcess start(Path folder, Map<String, String> environment, Object... arguments) {
        try {
            return new JarProcess(folder, environment, arguments);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String out() {
        return read(out);
    }

    public String err() {
        return read(err);
    }

    /** The address that it printed, once it has. */
    public String url() {
        await(() -> ADDRESS.matcher(err()).find());
        return ADDRESS.matcher(err()).results().findFirst().orElseThrow().group();
    }

    public JarProcess awaitReady() {
        await(() -> get("/q/health/ready").statusCode() == 200);
        return this;
    }

    /** Waits for a condition, and fails with the process's own words if it ends first or the wait is too long. */
    public void await(BooleanSupplier condition) {
        try {
            eventually().until(() -> !process.isAlive() || condition.getAsBoolean());
        } catch (org.awaitility.core.ConditionTimeoutException e) {
            throw new AssertionError("waited in vain for feedertwin, which said:\n" + err(), e);
        }
        if (!process.isAlive() && !condition.getAsBoolean()) {
            throw new AssertionError("feedertwin ended with status " + process.exitValue() + ":\n" + err());
        }
    }

    public HttpResponse<String> get(String path) {
        return send("GET", path, "");
    }

    public JsonNode json(String path) {
        return new CommandRun(0, get(path).body(), "").json();
    }

    /** Sends a request; {@code headers} are names and values in turn. */
    public HttpResponse<String> send(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url() + path))
                .timeout(Eventually.PATIENCE)
                .method(method, HttpRequest.BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        try {
            return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (IOException | InterruptedException e) {
            throw new AssertionError("no answer from feedertwin, which said:\n" + err(), e);
        }
    }

    public Duration cpuTime() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    /** The size of all objects after a full collection, by the JDK's jcmd. */
    public long liveHeapBytes() {
        Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
        try (var histogram = new ProcessBuilder(jcmd.toString(), String.valueOf(process.pid()), "GC.class_histogram")
                .start()
                .inputReader()) {
            String total = histogram
                    .lines()
                    .filter(line -> line.startsWith("Total"))
                    .findFirst()
                    .orElseThrow();
            return Long.parseLong(total.substring(total.lastIndexOf(' ') + 1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public int awaitExit() {
        await(() -> !process.isAlive());
        return process.exitValue();
    }

    /** Sends SIGTERM, and returns the exit status. */
    public int terminate() {
        process.destroy();
        return awaitExit();
    }

    /** Sends SIGKILL. */
    public void kill() {
        process.destroyForcibly();
        awaitExit();
    }

    @Override
    public void close() {
        kill();
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
