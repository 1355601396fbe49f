package org.feedertwin.service.store;

import java.time.Instant;
import java.util.List;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.PackedJson;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.service.history.History;
import org.feedertwin.twin.message.Decision;

/** @param hasRecords false for a file of the first version, which no node has opened since */
record StoredHistory(Archive archive, String feeder, boolean hasRecords) implements History {
    @Override
    public List<Decision> decisions(int limit) {
        return archive.query(
                "SELECT decision FROM decisions WHERE feeder = ? ORDER BY sequence DESC LIMIT ?",
                row -> DecisionJson.read(row.getBytes(1)),
                feeder,
                limit);
    }

    @Override
    public List<RecordedAct> acts(int limit) {
        return archive.query(
                "SELECT act FROM acts WHERE feeder = ? ORDER BY number DESC LIMIT ?",
                row -> RecordedAct.read(row.getBytes(1)),
                feeder,
                limit);
    }

    @Override
    public List<DecisionRecord> records(Instant from, Instant until) {
        return read(
                DecisionRecord.class,
                "SELECT record FROM decisions WHERE feeder = ? AND valid_from >= ? AND valid_from < ?"
                        + " AND record NOT NULL ORDER BY sequence",
                feeder,
                from.getEpochSecond(),
                until.getEpochSecond());
    }

    @Override
    public List<DayTotals> days() {
        return read(DayTotals.class, "SELECT totals FROM days WHERE feeder = ? ORDER BY day", feeder);
    }

    /** They are unpacked after the query, since workers wait for the same connection. */
    private <T extends Record> List<T> read(Class<T> type, String sql, Object... values) {
        return hasRecords
                ? archive.query(sql, row -> row.getBytes(1), values).stream()
                        .map(packed -> PackedJson.read(packed, type))
                        .toList()
                : List.of();
    }
}
