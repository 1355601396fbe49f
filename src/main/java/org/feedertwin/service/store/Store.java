package org.feedertwin.service.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.feedertwin.format.InputException;
import org.feedertwin.service.Health;
import org.feedertwin.service.Logs;
import org.feedertwin.service.Threads;
import org.feedertwin.service.host.Checkpoint;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.twin.message.Alarm;

/** A data directory, held by one node for writing. */
public final class Store implements AutoCloseable {
    private final Path file;
    private final Duration retention;
    private final FileChannel lock;
    private final Database database;
    private final Archive archive;
    private final GroupCommit writer;
    private volatile List<Alarm> alarms = List.of();

    /**
     * Opens it, and makes it if need be.
     *
     * @param retention how far back from a feeder's latest decision its history is kept; zero for ever
     */
    public Store(Path directory, Duration retention) {
        Logs.toStandardError();
        this.retention = retention;
        file = directory.resolve(Schema.FILE_NAME);
        lock = lock(directory);
        try {
            DamagedFiles.finishSettingAside(file);
            if (file.toFile().isFile() && file.toFile().length() == 0) {
                throw new InputException(
                        file,
                        "is empty, so every feeder's mode and overrides are lost; restore a backup, or remove it to start afresh with every feeder in the mode of --mode");
            }
            database = new Database(file, false);
            Schema.upgrade(database, file);
        } catch (SQLException | InputException e) {
            release(lock);
            throw e instanceof SQLException failure ? Archive.unreadable(file, failure) : (InputException) e;
        } catch (IOException e) {
            release(lock);
            throw new InputException(file, "cannot be put in the place of the damaged one: " + e);
        }
        archive = new Archive(directory);
        writer = new GroupCommit(database, this::replaceDamagedFile);
        lookForDamagedFiles();
    }

    private void replaceDamagedFile() throws SQLException, IOException {
        DamagedFiles.salvage(database, file);
        archive.whileClosed(() -> {
            database.close();
            try {
                DamagedFiles.setAside(file);
            } finally {
                database.reopen();
            }
        });
        lookForDamagedFiles();
    }

    /** To be called now and then, so that the alarm ends once the operator has taken the file away. */
    public void lookForDamagedFiles() {
        alarms = DamagedFiles.beside(file)
                .map(aside -> new Alarm(
                        Alarm.Kind.STORE_DAMAGED,
                        null,
                        "the store was damaged, and its history is set aside as " + aside.getFileName()
                                + "; check the disk, and move that file away"))
                .stream()
                .toList();
    }

    public List<Alarm> alarms() {
        return alarms;
    }

    /** The next few in a feeder's journal. If they cannot be read, the writer tries too, and so replaces a damaged file. */
    public List<JournalEntry> entries(String feeder, long after) {
        try {
            return archive.entries(feeder, after);
        } catch (InputException e) {
            writer.submit(0, written -> written.query(Archive.ENTRIES, row -> row.getBytes("payload"), feeder, after))
                    .join();
            return archive.entries(feeder, after);
        }
    }

    private static FileChannel lock(Path directory) {
        try {
            Files.createDirectories(directory);
            FileChannel channel =
                    FileChannel.open(directory.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!tryLock(channel)) {
                release(channel);
                throw new InputException(directory, "another feedertwin is using it; give each its own --data");
            }
            return channel;
        } catch (IOException e) {
            throw new InputException(
                    directory,
                    Files.isRegularFile(directory)
                            ? "--data must be a folder"
                            : "cannot be written to; choose another --data");
        }
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }

    private static void release(FileChannel channel) {
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Archive archive() {
        return archive;
    }

    /** Chosen when the directory was made. It names the node's sessions, so that they follow its data. */
    public String nodeId() {
        return archive.query("SELECT id FROM node", row -> row.getString(1)).get(0);
    }

    /** Gives each new feeder the least used of so many sessions, for good, and returns every feeder's. */
    public Map<String, Integer> sessions(List<String> feeders, int count) {
        Map<String, Integer> sessions = new HashMap<>();
        archive.query("SELECT feeder, session FROM feeders", row -> Map.entry(row.getString(1), row.getInt(2)))
                .forEach(entry -> sessions.put(entry.getKey(), entry.getValue()));
        Map<String, Integer> added = new HashMap<>();
        for (String feeder : feeders) {
            if (!sessions.containsKey(feeder)) {
                int session = IntStream.range(0, count)
                        .boxed()
                        .min(Comparator.comparing(number -> Collections.frequency(sessions.values(), number)))
                        .orElseThrow();
                sessions.put(feeder, session);
                added.put(feeder, session);
            }
        }
        writer.submit(0, database -> {
                    for (Map.Entry<String, Integer> entry : added.entrySet()) {
                        database.update(
                                "INSERT INTO feeders (feeder, session) VALUES (?, ?)",
                                entry.getKey(),
                                entry.getValue());
                    }
                })
                .join();
        return sessions;
    }

    /** Completes once the entry is on disk. Blocks while many wait. */
    public CompletableFuture<Void> append(String feeder, JournalEntry entry) {
        return writer.submit(
                entry.bytes(),
                database -> database.update(
                        "INSERT INTO journal (feeder, received_ms, topic, payload, fault) VALUES (?, ?, ?, ?, ?)",
                        feeder,
                        entry.received().toEpochMilli(),
                        entry.topic(),
                        entry.payload(),
                        entry.fault()));
    }

    /** Completes after all that was handed in before. */
    public CompletableFuture<Void> afterEarlierWrites() {
        return writer.submit(0, database -> {});
    }

    /** Returns once it is on disk. It waits for a disk that refuses, unless an operator is waiting for it. */
    public void save(String feeder, Checkpoint checkpoint) {
        var rows = new CheckpointRows(feeder, checkpoint, retention);
        Threads.result(writer.submit(rows.bytes(), checkpoint.act() == null, rows));
    }

    /** Down while writes fail, or go to a file that is no longer there. */
    public Health readiness() {
        if (!Files.exists(file)) {
            return Health.down("the store has been removed, so nothing outlasts a restart: " + file);
        }
        return writer.problem()
                .map(problem -> Health.down("the store cannot be written: " + problem))
                .orElse(Health.up("stored"));
    }

    /** Since when the write in hand has been tried. */
    public Optional<Instant> busySince() {
        return writer.busySince();
    }

    @Override
    public void close() {
        writer.close();
        archive.close();
        try {
            database.close();
        } catch (SQLException e) {
            throw Archive.unreadable(file, e);
        } finally {
            release(lock);
        }
    }
}
