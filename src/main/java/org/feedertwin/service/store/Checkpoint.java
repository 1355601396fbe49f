package org.feedertwin.service.store;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/**
 * All that a feeder has done since its last checkpoint, stored as one.
 *
 * @param position that of the last letter whose effect is in {@code state}
 * @param act the one that led to the outcomes, if any did
 */
public record Checkpoint(
        String feeder,
        long position,
        TwinState state,
        List<Reading> readings,
        List<Outcome> outcomes,
        @Nullable RecordedAct act) {

    public Checkpoint {
        readings = List.copyOf(readings);
        outcomes = List.copyOf(outcomes);
    }

    /** The state as JSON in zlib's format, whose checksum also shows damage. */
    byte[] packedState() {
        var packed = new ByteArrayOutputStream();
        var deflater = new Deflater(Deflater.BEST_SPEED);
        try (var out = new DeflaterOutputStream(packed, deflater, 1 << 16)) {
            out.write(StateJson.write(state));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            deflater.end();
        }
        return packed.toByteArray();
    }

    void write(Database database, byte[] packedState, Duration retention) throws SQLException {
        database.update("INSERT OR REPLACE INTO states VALUES (?, ?)", feeder, packedState);
        database.update(
                "UPDATE feeders SET sequence = ?, mode = ? WHERE feeder = ?",
                state.sequence(),
                state.mode().name(),
                feeder);
        database.update("DELETE FROM journal WHERE feeder = ? AND position <= ?", feeder, position);
        for (Reading reading : readings) {
            write(database, reading);
        }
        for (Outcome outcome : outcomes) {
            write(database, outcome);
        }
        if (act != null) {
            database.update("INSERT INTO acts (feeder, act) VALUES (?, ?)", feeder, text(act.write()));
        }
        if (!outcomes.isEmpty() && !retention.isZero()) {
            forgetBefore(
                    database,
                    outcomes.get(0).decision().validFrom().minus(retention).getEpochSecond());
        }
    }

    /** To the nearest second, as the twin takes it. */
    static Instant start(Reading reading) {
        return Instant.ofEpochSecond(reading.start().plusMillis(500).getEpochSecond());
    }

    private void write(Database database, Reading reading) throws SQLException {
        long start = start(reading).getEpochSecond();
        if (reading instanceof Reading.Power power) {
            database.update(
                    "INSERT OR IGNORE INTO readings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    feeder,
                    start,
                    power.device(),
                    power.minutes(),
                    power.pKw(),
                    power.qKvar(),
                    power.vVolts(),
                    power.availableKw(),
                    power.vPhaseVolts().isEmpty() ? null : power.vPhaseVolts().toString());
        } else {
            database.update(
                    "INSERT OR IGNORE INTO positions VALUES (?, ?, ?, ?)",
                    feeder,
                    start,
                    reading.device(),
                    text(TelemetryJson.write(reading)));
        }
    }

    private void write(Database database, Outcome outcome) throws SQLException {
        Decision decision = outcome.decision();
        database.update(
                "INSERT OR REPLACE INTO decisions VALUES (?, ?, ?, ?)",
                feeder,
                decision.sequence(),
                decision.validFrom().getEpochSecond(),
                text(DecisionJson.write(decision)));
        for (Command command : outcome.commands()) {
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
        Review review = outcome.review();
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

    private void forgetBefore(Database database, long time) throws SQLException {
        for (String table : List.of("readings", "positions", "estimates")) {
            database.update("DELETE FROM " + table + " WHERE feeder = ? AND start < ?", feeder, time);
        }
        long firstKept = database.number(
                "SELECT sequence FROM decisions WHERE feeder = ? AND valid_from >= ? ORDER BY sequence LIMIT 1",
                feeder,
                time);
        for (String table : List.of("decisions", "commands")) {
            database.update("DELETE FROM " + table + " WHERE feeder = ? AND sequence < ?", feeder, firstKept);
        }
    }

    private static String text(byte[] json) {
        return new String(json, StandardCharsets.UTF_8);
    }
}
