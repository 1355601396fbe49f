package org.feedertwin.service.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;

/**
 * Sets a damaged database aside, so that history never stops control. A new one takes its place, with what can still be
 * read of the states, the journal and the acts.
 */
final class DamagedFiles {
    private static final Logger LOG = Logger.getLogger(DamagedFiles.class);
    private static final String PREFIX = "feedertwin.damaged-";
    private static final List<String> NEEDED_FOR_CONTROL = List.of("node", "feeders", "states", "journal", "acts");

    private DamagedFiles() {}

    static boolean isDamage(SQLException failure) {
        return failure.getErrorCode() == SQLiteErrorCode.SQLITE_CORRUPT.code
                || failure.getErrorCode() == SQLiteErrorCode.SQLITE_NOTADB.code;
    }

    /** The first that is still beside the store. */
    static Optional<Path> beside(Path file) {
        try (Stream<Path> files = Files.list(file.toAbsolutePath().getParent())) {
            return files.filter(each -> each.getFileName().toString().startsWith(PREFIX))
                    .sorted()
                    .findFirst();
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static Path successor(Path file) {
        return file.resolveSibling(file.getFileName() + ".new");
    }

    /** Writes the file that will take the damaged one's place. */
    static void salvage(Database damaged, Path file) throws SQLException, IOException {
        for (String suffix : List.of("", "-wal", "-shm")) {
            Files.deleteIfExists(Path.of(successor(file) + suffix));
        }
        try (var fresh = new Database(successor(file), false)) {
            Schema.upgrade(fresh, file);
            fresh.transact(unused -> {
                for (String table : NEEDED_FOR_CONTROL) {
                    copy(damaged, fresh, table);
                }
                // New entries must come after any that a worker has read, and the old count may be lost.
                fresh.execute("DELETE FROM sqlite_sequence");
                fresh.update("INSERT INTO sqlite_sequence VALUES ('journal', ?)", 1000 * System.currentTimeMillis());
            });
        }
    }

    private static void copy(Database from, Database to, String table) throws SQLException {
        try {
            from.query("SELECT rowid, * FROM " + table, row -> {
                var values = new @Nullable Object[row.getMetaData().getColumnCount()];
                List<String> names = new ArrayList<>();
                for (int i = 0; i < values.length; i++) {
                    values[i] = row.getObject(i + 1);
                    names.add(i == 0 ? "rowid" : row.getMetaData().getColumnName(i + 1));
                }
                to.update(
                        "INSERT OR REPLACE INTO " + table + " (" + String.join(", ", names) + ") VALUES (?"
                                + ", ?".repeat(values.length - 1) + ")",
                        values);
                return true;
            });
        } catch (SQLException e) {
            if (!isDamage(e)) {
                throw e;
            }
            LOG.errorf("Part of the table %s could not be read: %s", table, e.getMessage());
        }
    }

    /** To be called with no connection open. */
    static void setAside(Path file) throws IOException {
        Path aside = file.resolveSibling(PREFIX + System.currentTimeMillis() + ".db");
        Files.deleteIfExists(Path.of(file + "-shm"));
        if (Files.exists(Path.of(file + "-wal"))) {
            Files.move(Path.of(file + "-wal"), Path.of(aside + "-wal"));
        }
        Files.move(file, aside);
        finishSettingAside(file);
        LOG.errorf("The store was damaged. Control goes on, and its history is set aside as %s", aside);
    }

    /** A crash may have come between the two moves. */
    static void finishSettingAside(Path file) throws IOException {
        if (!Files.exists(file) && Files.exists(successor(file))) {
            Files.move(successor(file), file);
        }
    }
}
