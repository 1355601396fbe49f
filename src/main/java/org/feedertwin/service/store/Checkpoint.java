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

    private static String text(byte[] json) {
        return new String(json, StandardCharsets.UTF_8);
    }
}
