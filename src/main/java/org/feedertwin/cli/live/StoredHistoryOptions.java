package org.feedertwin.cli.live;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.Host;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.host.Checkpoint;
import org.feedertwin.service.kafka.HistoryTopic;
import org.feedertwin.service.kafka.KafkaSettings;
import org.feedertwin.service.store.Archive;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.TwinState;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Which feeder's history a command reads, from a data directory or from Kafka. */
final class StoredHistoryOptions {
    @Mixin
    private DataOption data;

    @Mixin
    private KafkaOptions kafka;

    @Option(names = "--id", paramLabel = "ID", description = "The id that it was served under, if not its own.")
    private @Nullable String storedId;

    /** @param reader is given the archive, and the feeder's id in it */
    <T> T read(Feeder feeder, BiFunction<Archive, String, T> reader) {
        String id = Names.normal(Objects.requireNonNullElse(storedId, feeder.id()));
        Optional<KafkaSettings> cluster = kafka.settings();
        if (cluster.isEmpty()) {
            return read(data.folder(), id, reader);
        }
        Path copy = Folders.temporary("feedertwin-history");
        try {
            download(cluster.get(), id, feeder, copy);
            return read(copy, id, reader);
        } finally {
            Folders.delete(copy);
        }
    }

    private static <T> T read(Path folder, String id, BiFunction<Archive, String, T> reader) {
        try (var archive = new Archive(folder)) {
            if (!archive.feeders().contains(id)) {
                throw new InputException(
                        folder,
                        "has no feeder " + Names.quote(id) + "; give --id one of " + Names.list(archive.feeders()));
            }
            return reader.apply(archive, id);
        }
    }

    private static void download(KafkaSettings cluster, String id, Feeder feeder, Path folder) {
        try (var store = new Store(folder, Duration.ZERO)) {
            new HistoryTopic(cluster)
                    .read(
                            id,
                            Instant.EPOCH,
                            Instant.now().plus(Duration.ofDays(1)),
                            entry -> store.save(
                                    id,
                                    new Checkpoint(
                                            0,
                                            TwinState.INITIAL,
                                            entry.readings(),
                                            entry.records(),
                                            DayTotals.after(
                                                    entry.records(),
                                                    feeder,
                                                    date -> store.archive().day(id, date)),
                                            null)));
            if (store.archive().feeders().isEmpty()) {
                throw new InputException(
                        "Kafka has no history of " + Names.quote(id) + "; give the --id that it was served under");
            }
        } catch (Host.UnavailableException e) {
            throw new InputException(String.valueOf(e.getMessage()));
        }
    }
}
