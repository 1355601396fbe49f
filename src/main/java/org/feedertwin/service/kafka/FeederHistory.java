package org.feedertwin.service.kafka;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.PackedJson;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.service.history.History;
import org.feedertwin.service.host.Checkpoint;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Decision;
import org.jboss.logging.Logger;

/**
 * A feeder's recent decisions, acts and daily totals, which go with its state, and the places of its records in the
 * history topic. The stream thread adds to them, and any thread reads them.
 */
final class FeederHistory implements History {
    private static final int RECENT = 100;

    /** Between which times of the wall clock the records for one day in UTC were written. */
    record Written(long epochDay, Instant first, Instant last) {}

    private final String id;
    private final FeederStore store;
    private final HistoryTopic topic;
    private final Map<Long, byte[]> days = new ConcurrentHashMap<>();
    private final Map<Long, Written> written = new ConcurrentHashMap<>();
    private volatile List<Decision> decisions;
    private volatile List<RecordedAct> acts;

    FeederHistory(String id, FeederStore store, HistoryTopic topic) {
        this.id = id;
        this.store = store;
        this.topic = topic;
        List<Decision> made = new ArrayList<>();
        store.scan("decision/", (position, json) -> made.add(DecisionJson.read(json)));
        decisions = made.stream()
                .sorted(Comparator.comparingLong(Decision::sequence).reversed())
                .toList();
        var done = new TreeMap<Integer, RecordedAct>();
        store.scan("act/", (position, json) -> done.put(position, RecordedAct.read(json)));
        acts = List.copyOf(done.values());
        store.scan("day/", (position, packed) -> days.put((long) position, packed));
        store.scan("written/", (position, json) -> written.put((long) position, StateJson.read(json, Written.class)));
    }

    private static long slot(long epochDay) {
        return Math.floorMod(epochDay, HistoryTopic.DAYS);
    }

    void add(Checkpoint checkpoint, Instant now) {
        for (DecisionRecord made : checkpoint.records()) {
            Decision decision = made.decision();
            store.put("decision/", decision.sequence() % RECENT, DecisionJson.write(decision));
            decisions = prepend(decision, decisions);
            long day = LocalDate.ofInstant(decision.validFrom(), ZoneOffset.UTC).toEpochDay();
            Written before = written.get(slot(day));
            var span = new Written(day, before != null && before.epochDay == day ? before.first : now, now);
            written.put(slot(day), span);
            store.put("written/", slot(day), StateJson.write(span));
        }
        for (DayTotals day : checkpoint.days()) {
            byte[] packed = PackedJson.gzip(day);
            days.put(slot(day.date().toEpochDay()), packed);
            store.put("day/", slot(day.date().toEpochDay()), packed);
        }
        if (checkpoint.act() != null) {
            // Acts are rare, so the whole list is written again.
            List<RecordedAct> all = prepend(checkpoint.act(), acts);
            IntStream.range(0, all.size())
                    .forEach(i -> store.put("act/", i, all.get(i).write()));
            acts = all;
        }
    }

    private static <T> List<T> prepend(T newest, List<T> older) {
        return Stream.concat(Stream.of(newest), older.stream()).limit(RECENT).toList();
    }

    @Override
    public List<Decision> decisions(int limit) {
        return decisions.stream().limit(limit).toList();
    }

    @Override
    public List<RecordedAct> acts(int limit) {
        return acts.stream().limit(limit).toList();
    }

    @Override
    public List<DecisionRecord> records(Instant from, Instant until) {
        List<Instant> times = written.values().stream()
                .filter(span -> span.epochDay >= Math.floorDiv(from.getEpochSecond(), 86_400)
                        && span.epochDay <= Math.floorDiv(until.getEpochSecond(), 86_400))
                .flatMap(span -> Stream.of(span.first, span.last))
                .sorted()
                .toList();
        List<DecisionRecord> found = new ArrayList<>();
        if (!times.isEmpty()) {
            topic.read(
                    id,
                    times.get(0),
                    times.get(times.size() - 1),
                    entry -> entry.records().stream()
                            .filter(each -> !each.decision().validFrom().isBefore(from)
                                    && each.decision().validFrom().isBefore(until))
                            .forEach(found::add));
        }
        return found;
    }

    Optional<DayTotals> day(LocalDate date) {
        return Optional.ofNullable(days.get(slot(date.toEpochDay())))
                .flatMap(FeederHistory::unpack)
                .filter(day -> day.date().equals(date));
    }

    @Override
    public List<DayTotals> days() {
        return days.values().stream()
                .flatMap(packed -> unpack(packed).stream())
                .sorted(Comparator.comparing(DayTotals::date))
                .toList();
    }

    private static Optional<DayTotals> unpack(byte[] packed) {
        try {
            return Optional.of(PackedJson.read(packed, DayTotals.class));
        } catch (MessageException e) {
            Logger.getLogger(FeederHistory.class).errorf("A day's totals are left out: %s", e.getMessage());
            return Optional.empty();
        }
    }

    /** What is left of a state whose checkpoint is damaged: its sequence and its mode. */
    TwinState salvage() {
        return decisions.stream()
                .findFirst()
                .map(last -> TwinState.after(last.sequence(), last.mode()))
                .orElse(TwinState.INITIAL);
    }
}
