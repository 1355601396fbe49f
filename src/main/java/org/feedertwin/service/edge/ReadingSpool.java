package org.feedertwin.service.edge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.Threads;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.twin.message.Reading;
import org.jboss.logging.Logger;

/** Readings on disk, until the broker has them. */
final class ReadingSpool {
    private static final Logger LOG = Logger.getLogger(ReadingSpool.class);

    /** Three weeks of half hours from a hundred devices. Beyond it the oldest are dropped. */
    private static final int MOST = 100_000;

    private static final int AT_ONCE = 200;
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Path folder;
    private final String feeder;
    private final NavigableSet<String> waiting = new ConcurrentSkipListSet<>();

    ReadingSpool(Path data, String feeder) {
        this.feeder = feeder;
        folder = DurableFiles.folder(data.resolve("readings"));
        try (Stream<Path> files = Files.list(folder)) {
            files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".json"))
                    .forEach(waiting::add);
        } catch (IOException e) {
            throw new InputException(folder, "cannot be read");
        }
    }

    /** @param socPct a battery's latest charge; NaN for anything else */
    void add(Reading.Power reading, double socPct) {
        var json = (ObjectNode) Payloads.parse(TelemetryJson.write(reading));
        String name = String.format(
                Locale.ROOT, "%012d-%s", reading.start().getEpochSecond(), DurableFiles.nameOf(reading.device()));
        try {
            DurableFiles.write(
                    folder.resolve(name),
                    (Double.isNaN(socPct) ? json : json.put("soc_pct", socPct))
                            .toString()
                            .getBytes(StandardCharsets.UTF_8));
            waiting.add(name);
            if (size() > MOST) {
                remove(waiting.first());
            }
        } catch (IOException e) {
            LOG.errorf("A reading of %s is lost: %s", reading.device(), e);
        }
    }

    int size() {
        return waiting.size();
    }

    /** Publishes the oldest, and removes those that the broker confirms. */
    synchronized void sendOver(MqttLink link) throws IOException {
        Map<String, CompletableFuture<Void>> sent = new LinkedHashMap<>();
        for (String name :
                waiting.stream().limit(link.readiness().up() ? AT_ONCE : 0).toList()) {
            try {
                byte[] payload = Files.readAllBytes(folder.resolve(name));
                sent.put(
                        name,
                        link.publish(
                                new Topic(
                                                feeder,
                                                Topic.Kind.TELEMETRY,
                                                Payloads.parse(payload)
                                                        .path("device")
                                                        .asText())
                                        .name(),
                                payload,
                                false));
            } catch (MessageException | NoSuchFileException e) {
                LOG.errorf("The stored reading %s is damaged, and is left out", name);
                remove(name);
            }
        }
        for (Map.Entry<String, CompletableFuture<Void>> each : sent.entrySet()) {
            if (!Threads.await(each.getValue(), PATIENCE) || each.getValue().isCompletedExceptionally()) {
                return;
            }
            remove(each.getKey());
        }
    }

    private void remove(String name) throws IOException {
        waiting.remove(name);
        Files.deleteIfExists(folder.resolve(name));
    }
}
