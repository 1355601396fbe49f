package org.feedertwin.service.store;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/** One connection to the file, with its statements prepared once. Its callers take turns. */
final class Database implements AutoCloseable {
    private final Path file;
    private final boolean readOnly;
    private final Map<String, PreparedStatement> prepared = new HashMap<>();
    private Connection connection;

    @FunctionalInterface
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    @FunctionalInterface
    interface Work {
        void run(Database database) throws SQLException;
    }

    Database(Path file, boolean readOnly) throws SQLException {
        this.file = file;
        this.readOnly = readOnly;
        connection = connect();
    }

    /** After {@link #close}, with whatever file now has the name. */
    void reopen() throws SQLException {
        prepared.clear();
        connection = connect();
    }

    private Connection connect() throws SQLException {
        var config = new SQLiteConfig();
        config.setBusyTimeout(10_000);
        config.setReadOnly(readOnly);
        config.setGetGeneratedKeys(false);
        if (!readOnly) {
            config.setJournalMode(SQLiteConfig.JournalMode.WAL);
            // What has been acknowledged must outlast a power cut, not only the process.
            config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
            config.setJournalSizeLimit(16 << 20);
        }
        // As a URI, so that a question mark in a folder's name is not taken for options.
        return config.createConnection("jdbc:sqlite:" + file.toAbsolutePath().toUri());
    }

    /** Does all of the work or none. */
    void transact(Work work) throws SQLException {
        execute("BEGIN IMMEDIATE");
        try {
            work.run(this);
            execute("COMMIT");
        } catch (SQLException | RuntimeException e) {
            try {
                execute("ROLLBACK");
            } catch (SQLException alreadyRolledBack) {
                e.addSuppressed(alreadyRolledBack);
            }
            throw e;
        }
    }

    void execute(String script) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(script);
        }
    }

    void update(String sql, @Nullable Object... values) throws SQLException {
        try {
            bind(sql, values).executeUpdate();
        } catch (SQLException e) {
            discard(sql);
            throw e;
        }
    }

    <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... values) throws SQLException {
        try (ResultSet rows = bind(sql, values).executeQuery()) {
            List<T> found = new ArrayList<>();
            while (rows.next()) {
                found.add(reader.read(rows));
            }
            return found;
        } catch (SQLException e) {
            discard(sql);
            throw e;
        }
    }

    long number(String sql, @Nullable Object... values) throws SQLException {
        return query(sql, row -> row.getLong(1), values).get(0);
    }

    static @Nullable Double optional(ResultSet row, String column) throws SQLException {
        double value = row.getDouble(column);
        return row.wasNull() ? null : value;
    }

    private PreparedStatement bind(String sql, @Nullable Object[] values) throws SQLException {
        PreparedStatement statement = prepared.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            prepared.put(sql, statement);
        }
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }

    /** The driver finalises a statement that has failed. */
    private void discard(String sql) throws SQLException {
        PreparedStatement failed = prepared.remove(sql);
        if (failed != null) {
            failed.close();
        }
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
