package org.feedertwin.service.store;

import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.PackedJson;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.service.host.Checkpoint;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/** A checkpoint, packed on its feeder's thread, as the rows that the one writing thread then stores. */
final class CheckpointRows implements Database.Work {
    private final String feeder;
    private final Checkpoint checkpoint;
    private final Duration retention;
    private final byte[] state;
    private final List<byte[]> records;
    private final List<byte[]> days;

    CheckpointRows(String feeder, Checkpoint checkpoint, Duration retention) {
        this.feeder = feeder;
        this.checkpoint = checkpoint;
        this.retention = retention;
        state = PackedJson.zlib(checkpoint.state());
        records = checkpoint.records().stream().map(PackedJson::zlib).toList();
        days = checkpoint.days().stream().map(PackedJson::zlib).toList();
    }

    int bytes() {
        return state.length + records.stream().mapToInt(packed -> packed.length).sum();
    }

    @Override
    public void run(Database database) throws SQLException {
        database.update("INSERT OR REPLACE INTO states VALUES (?, ?)", feeder, state);
        database.update(
                "INSERT INTO feeders VALUES (?1, 0, ?2, ?3) ON CONFLICT DO UPDATE SET sequence = ?2, mode = ?3",
                feeder,
                checkpoint.state().sequence(),
                checkpoint.state().mode().name());
        database.update("DELETE FROM journal WHERE feeder = ? AND position <= ?", feeder, checkpoint.position());
        for (Reading reading : checkpoint.readings()) {
            write(database, reading);
        }
        for (int i = 0; i < records.size(); i++) {
            write(database, checkpoint.records().get(i), records.get(i));
        }
        for (int i = 0; i < days.size(); i++) {
            database.update(
                    "INSERT OR REPLACE INTO days VALUES (?, ?, ?)",
                    feeder,
                    checkpoint.days().get(i).date().toEpochDay(),
                    days.get(i));
        }
        if (checkpoint.act() != null) {
            database.update(
                    "INSERT INTO acts (feeder, act) VALUES (?, ?)",
                    feeder,
                    text(checkpoint.act().write()));
        }
        if (!records.isEmpty() && !retention.isZero()) {
            forgetBefore(
                    database,
                    checkpoint
                            .records()
                            .get(0)
                            .decision()
                            .validFrom()
                            .minus(retention)
                            .getEpochSecond());
        }
    }

    /** To the nearest second, as the twin takes it. */
    static Instant start(Reading reading) {
        return Instant.ofEpochSecond(reading.start().plusMillis(500).getEpochSecond());
    }

    private void write(Database database, Reading reading) throws SQLException {
        long start = start(reading).getEpochSecond();
        if (reading instanceof Reading.Power power) {
            // A correction replaces the first reading, unless it is of another length.
            database.update(
                    "INSERT OR REPLACE INTO readings SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10 WHERE NOT EXISTS"
                            + " (SELECT 1 FROM readings WHERE feeder = ?1 AND start = ?2 AND device = ?3 AND minutes <> ?4)",
                    feeder,
                    start,
                    power.device(),
                    power.minutes(),
                    power.pKw(),
                    power.qKvar(),
                    power.vVolts(),
                    power.availableKw(),
                    text(power.vPhaseVolts()),
                    text(power.pPhaseKw()));
        } else {
            database.update(
                    "INSERT OR REPLACE INTO positions VALUES (?, ?, ?, ?)",
                    feeder,
                    start,
                    reading.device(),
                    text(TelemetryJson.write(reading)));
        }
    }

    private void write(Database database, DecisionRecord made, byte[] packed) throws SQLException {
        Decision decision = made.decision();
        database.update(
                "INSERT OR REPLACE INTO decisions VALUES (?, ?, ?, ?, ?)",
                feeder,
                decision.sequence(),
                decision.validFrom().getEpochSecond(),
                text(DecisionJson.write(decision)),
                packed);
        for (Command command : decision.mode() == Mode.SHADOW ? List.<Command>of() : made.commands()) {
            database.update(
                    "INSERT OR REPLACE INTO commands VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    feeder,
                    command.sequence(),
                    command.device(),
                    command.validFrom().getEpochSecond(),
                    command.validUntil().getEpochSecond(),
                    command.pLimitKw(),
                    command.qKvar(),
                    command.fallback().pLimitKw(),
                    command.fallback().qKvar(),
                    command.reason());
        }
        Review review = made.review();
        if (review == null) {
            return;
        }
        for (Review.DeviceReview device : review.devices()) {
            database.update(
                    "INSERT OR REPLACE INTO estimates VALUES (?, ?, ?, ?, ?)",
                    feeder,
                    review.start().getEpochSecond(),
                    device.device(),
                    device.availableKw(),
                    device.estimated());
        }
    }

    /** A week at most each time, so that neither a lowered retention nor a clock far ahead empties a table at once. */
    private void forgetBefore(Database database, long time) throws SQLException {
        String old = " WHERE feeder = ?1 AND %2$s < min(?2, (SELECT min(%2$s) FROM %1$s WHERE feeder = ?1) + 604800)";
        for (String table : List.of("readings", "positions", "estimates")) {
            database.update("DELETE FROM " + table + old.formatted(table, "start"), feeder, time);
        }
        String decisions = "FROM decisions" + old.formatted("decisions", "valid_from");
        database.update(
                "DELETE FROM commands WHERE feeder = ?1 AND sequence IN (SELECT sequence " + decisions + ")",
                feeder,
                time);
        database.update("DELETE " + decisions, feeder, time);
    }

    private static @Nullable String text(List<Double> phases) {
        return phases.isEmpty() ? null : phases.toString();
    }

    private static String text(byte[] json) {
        return new String(json, StandardCharsets.UTF_8);
    }
}
