package org.feedertwin.service.store;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import org.feedertwin.format.InputException;

/** The tables. Their version is SQLite's {@code user_version}; a new one is a new script at the end of the list. */
final class Schema {
    static final String FILE_NAME = "feedertwin.db";

    /** Times are seconds since 1970, unless their name ends in _ms. */
    private static final List<String> SCRIPTS = List.of("""
            CREATE TABLE node (id TEXT NOT NULL);
            CREATE TABLE feeders (
              feeder TEXT PRIMARY KEY, session INTEGER NOT NULL,
              sequence INTEGER NOT NULL DEFAULT 0, mode TEXT NOT NULL DEFAULT 'ACTIVE');
            CREATE TABLE states (feeder TEXT PRIMARY KEY, state BLOB NOT NULL);
            CREATE TABLE journal (
              position INTEGER PRIMARY KEY AUTOINCREMENT, feeder TEXT NOT NULL, received_ms INTEGER NOT NULL,
              topic TEXT NOT NULL, payload BLOB, fault TEXT);
            CREATE INDEX journal_of_feeder ON journal (feeder, position);
            CREATE TABLE readings (
              feeder TEXT, start INTEGER, device TEXT, minutes REAL, p_kw REAL, q_kvar REAL, v_volts REAL,
              available_kw REAL, v_phase_volts TEXT, PRIMARY KEY (feeder, start, device)) WITHOUT ROWID;
            CREATE TABLE positions (
              feeder TEXT, start INTEGER, device TEXT, reading TEXT, PRIMARY KEY (feeder, start, device)) WITHOUT ROWID;
            CREATE TABLE estimates (
              feeder TEXT, start INTEGER, device TEXT, available_kw REAL, estimated INTEGER,
              PRIMARY KEY (feeder, start, device)) WITHOUT ROWID;
            CREATE TABLE decisions (
              feeder TEXT, sequence INTEGER, valid_from INTEGER, decision TEXT, PRIMARY KEY (feeder, sequence));
            CREATE INDEX decisions_by_time ON decisions (feeder, valid_from);
            CREATE TABLE commands (
              feeder TEXT, sequence INTEGER, device TEXT, valid_from INTEGER, valid_until INTEGER, p_limit_kw REAL,
              q_kvar REAL, fallback_p_limit_kw REAL, fallback_q_kvar REAL, reason TEXT,
              PRIMARY KEY (feeder, sequence, device)) WITHOUT ROWID;
            CREATE TABLE acts (number INTEGER PRIMARY KEY, feeder TEXT NOT NULL, act TEXT NOT NULL);
            CREATE INDEX acts_of_feeder ON acts (feeder, number);
            """, """
            ALTER TABLE readings ADD COLUMN p_phase_kw TEXT;
            ALTER TABLE decisions ADD COLUMN record BLOB;
            CREATE TABLE days (feeder TEXT, day INTEGER, totals BLOB NOT NULL, PRIMARY KEY (feeder, day));
            """);

    private Schema() {}

    static void upgrade(Database database, Path file) throws SQLException {
        int found = version(database, file);
        database.transact(unused -> {
            for (int version = found; version < SCRIPTS.size(); version++) {
                database.execute(SCRIPTS.get(version));
                database.execute("PRAGMA user_version = " + (version + 1));
            }
            if (found == 0) {
                database.update(
                        "INSERT INTO node VALUES (?)",
                        UUID.randomUUID().toString().substring(0, 8));
            }
        });
    }

    /** Zero for a new file. */
    static int version(Database database, Path file) throws SQLException {
        long version = database.number("PRAGMA user_version");
        if (version > SCRIPTS.size()) {
            throw new InputException(
                    file,
                    "has schema version " + version + ", from a later feedertwin; this one reads up to "
                            + SCRIPTS.size());
        }
        return (int) version;
    }
}
