package org.feedertwin.service.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.feedertwin.format.InputException;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.PackedJson;
import org.feedertwin.service.Logs;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.history.History;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.Reading;
import org.jboss.logging.Logger;

/** Reads a data directory, whether or not a node is writing to it. Any thread may use it. */
public final class Archive implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Archive.class);

    static final String ENTRIES = "SELECT * FROM journal WHERE feeder = ? AND position > ? ORDER BY position LIMIT 32";

    private final Path file;
    private final Database database;
    private final int version;

    /** What the twin made of an inverter's available power in one interval. */
    record Estimate(String device, double availableKw, boolean estimated) {}

    public Archive(Path directory) {
        Logs.toStandardError();
        file = directory.resolve(Schema.FILE_NAME);
        if (!Files.isRegularFile(file)) {
            throw new InputException(directory, "holds no " + Schema.FILE_NAME + "; give serve's --data");
        }
        try {
            database = new Database(file, true);
            version = Schema.version(database, file);
            if (version == 0) {
                throw new InputException(file, "was not written by feedertwin");
            }
        } catch (SQLException e) {
            throw unreadable(file, e);
        }
    }

    public List<String> feeders() {
        return query("SELECT feeder FROM feeders ORDER BY feeder", row -> row.getString(1));
    }

    /** The last that was stored. If that is damaged, the history is lost but not the sequence or the mode. */
    public TwinState state(String feeder) {
        try {
            for (byte[] packed : query("SELECT state FROM states WHERE feeder = ?", row -> row.getBytes(1), feeder)) {
                return PackedJson.read(packed, TwinState.class);
            }
        } catch (MessageException e) {
            LOG.errorf("%s starts without its history or its overrides: %s", feeder, e.getMessage());
        }

        return query(
                        "SELECT sequence, mode FROM feeders WHERE feeder = ?",
                        row -> TwinState.after(row.getLong(1), Mode.valueOf(row.getString(2))),
                        feeder)
                .stream()
                .findFirst()
                .orElse(TwinState.INITIAL);
    }

    public History history(String feeder) {
        return new StoredHistory(this, feeder, version > 1);
    }

    public Optional<DayTotals> day(String feeder, LocalDate date) {
        return query(
                        "SELECT totals FROM days WHERE feeder = ? AND day = ?",
                        row -> PackedJson.read(row.getBytes(1), DayTotals.class),
                        feeder,
                        date.toEpochDay())
                .stream()
                .findFirst();
    }

    /** Lets the file be replaced. */
    synchronized void whileClosed(GroupCommit.Repair change) throws SQLException, IOException {
        database.close();
        try {
            change.run();
        } finally {
            database.reopen();
        }
    }

    /** The next few in the journal, oldest first. */
    List<JournalEntry> entries(String feeder, long after) {
        return query(
                ENTRIES,
                row -> new JournalEntry(
                        row.getLong("position"),
                        Instant.ofEpochMilli(row.getLong("received_ms")),
                        row.getString("topic"),
                        Objects.requireNonNullElse(row.getBytes("payload"), new byte[0]),
                        row.getString("fault"),
                        false),
                feeder,
                after);
    }

    /** The {@link JournalEntry#bytes} of all that the journal holds for a feeder. */
    public long backlogBytes(String feeder) {
        return query(
                        "SELECT total(length(CAST(topic AS BLOB)) + coalesce(length(payload), 0) + ?)"
                                + " FROM journal WHERE feeder = ?",
                        row -> row.getLong(1),
                        JournalEntry.OVERHEAD_BYTES,
                        feeder)
                .get(0);
    }

    /** Writes a data directory that holds this one as it is at one instant. Writers do not wait for it. */
    public synchronized void copyTo(Path directory) {
        Path copy = directory.resolve(Schema.FILE_NAME);
        if (Files.exists(copy)) {
            throw new InputException(copy, "exists, and is not replaced; choose another folder");
        }
        try {
            Path draft = Files.createDirectories(directory).resolve(Schema.FILE_NAME + ".part");
            Files.deleteIfExists(draft);
            database.update("VACUUM INTO ?", draft.toAbsolutePath().toString());
            // SQLite does not promise to have synced it.
            try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                written.force(true);
            }
            Files.move(draft, copy);
        } catch (IOException | SQLException e) {
            throw new InputException(directory, "the backup failed: " + e);
        }
    }

    /** The start of the first reading at or after a time. */
    Optional<Instant> nextReading(String feeder, Instant from) {
        return query(
                        "SELECT start FROM readings WHERE feeder = ? AND start >= ? ORDER BY start LIMIT 1",
                        row -> Instant.ofEpochSecond(row.getLong(1)),
                        feeder,
                        from.getEpochSecond())
                .stream()
                .findFirst();
    }

    /** Those that start in a span, without their voltages by phase. */
    List<Reading.Power> readings(String feeder, Instant from, Instant until) {
        return query(
                "SELECT * FROM readings WHERE feeder = ? AND start >= ? AND start < ? ORDER BY start",
                row -> new Reading.Power(
                        row.getString("device"),
                        Instant.ofEpochSecond(row.getLong("start")),
                        Database.optional(row, "minutes"),
                        row.getDouble("p_kw"),
                        Database.optional(row, "q_kvar"),
                        Database.optional(row, "v_volts"),
                        List.of(),
                        Database.optional(row, "available_kw")),
                feeder,
                from.getEpochSecond(),
                until.getEpochSecond());
    }

    List<Estimate> estimates(String feeder, Instant start) {
        return query(
                "SELECT device, available_kw, estimated FROM estimates WHERE feeder = ? AND start = ?",
                row -> new Estimate(row.getString(1), row.getDouble(2), row.getBoolean(3)),
                feeder,
                start.getEpochSecond());
    }

    synchronized <T> List<T> query(String sql, Database.RowReader<T> reader, Object... values) {
        try {
            return database.query(sql, reader, values);
        } catch (SQLException e) {
            throw unreadable(file, e);
        }
    }

    static InputException unreadable(Path file, SQLException failure) {
        return new InputException(file, "cannot be used as a store: " + failure.getMessage());
    }

    @Override
    public synchronized void close() {
        try {
            database.close();
        } catch (SQLException e) {
            throw unreadable(file, e);
        }
    }
}
