package org.feedertwin.service.kafka;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.service.Threads;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.host.Checkpoint;
import org.feedertwin.service.host.FeederStorage;
import org.feedertwin.service.host.FeederWorker;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.service.host.RateLimit;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.jboss.logging.Logger;

/**
 * One feeder inside a stream task. A message is journalled in the transaction that consumes it. A decision is published
 * in a later one, together with the checkpoint that retires the message. Only the stream thread calls it.
 */
final class KafkaFeeder implements FeederStorage {
    private static final Logger LOG = Logger.getLogger(KafkaFeeder.class);

    /** Beyond one for each meter: the journal's keys that are kept for reuse, where reading slows down, and where messages are refused. */
    private static final int USUAL_BACKLOG = 256;

    private static final int THROTTLED_BACKLOG = 512;
    private static final int FULL_BACKLOG = 16_384;
    private static final Duration THROTTLE = Duration.ofMillis(5);

    /** A feeder may send this many messages a second, beyond one for each meter, and a minute's worth at once. */
    private static final int MESSAGES_A_SECOND = 200;

    final FeederWorker worker;
    final FeederHistory history;

    private final String id;
    private final FeederStore store;
    private final Outputs outputs;
    private final int meters;
    private final boolean wallClock;
    private final RateLimit rate;
    private final Deque<JournalEntry> waiting = new ArrayDeque<>();

    /** What the stored journal still lacks, by number. */
    private final NavigableMap<Long, Message> unwritten = new TreeMap<>();

    private long position = -1;
    private long nextPosition;

    /** Restores the feeder. Nothing is applied until {@link #advance}. */
    KafkaFeeder(String id, Twin twin, FeederStore store, Outputs outputs, TickGate gate, Instance instance) {
        this.id = id;
        this.store = store;
        this.outputs = outputs;
        meters =
                twin.feeder().devices().size() + twin.feeder().network().loads().size();
        wallClock = twin.settings().clock() == TwinSettings.Clock.WALL;
        rate = new RateLimit(60.0 * (meters + MESSAGES_A_SECOND), meters + MESSAGES_A_SECOND);
        history = new FeederHistory(id, store, instance.history());
        worker = new FeederWorker(id, twin, restore(), this, outputs.link(id, gate), instance.shared(outputs::now));
    }

    private TwinState restore() {
        try {
            FeederStore.Saved saved = store.readCheckpoint();
            store.readJournal(saved.nextMessage())
                    .forEach(entry -> waiting.add(entry.message().at(entry.number())));
            position = saved.nextMessage() - 1;
            nextPosition = (waiting.isEmpty() ? position : waiting.getLast().position()) + 1;
            return saved.twin();
        } catch (MessageException e) {
            LOG.errorf("%s: %s. It starts afresh, with its sequence and mode but no overrides.", id, e.getMessage());
            store.clearJournal();
            store.checkpoint(new FeederStore.Saved(0, history.salvage()), 0);
            return history.salvage();
        }
    }

    /** @param sent its record's timestamp, by which readings that have waited in Kafka are not taken for a flood */
    void offer(Message message, Instant sent) {
        JournalEntry entry = message.at(nextPosition);
        if (wallClock && !rate.allows(sent)) {
            worker.refuse(
                    entry, 1, "the feeder sends more than " + (meters + MESSAGES_A_SECOND) + " messages a second");
        } else if (store.journalHolds(meters + FULL_BACKLOG)) {
            worker.refuse(entry, 1, "too many messages are waiting for this feeder's decision");
        } else {
            waiting.add(entry);
            unwritten.put(nextPosition++, message);
            advance();
            throttle();
        }
    }

    /** A simulation's backlog is left in Kafka rather than in memory. Each wait is short, since a transaction is open. */
    private void throttle() {
        if (!wallClock && waiting.size() > 1 && store.journalHolds(meters + THROTTLED_BACKLOG)) {
            worker.solve().ifPresent(running -> Threads.await(running, THROTTLE));
            advance();
        }
    }

    void advance() {
        worker.advance(Integer.MAX_VALUE);
        unwritten.forEach((number, message) -> store.write(new FeederStore.Entry(number, message)));
        unwritten.clear();
    }

    @Override
    public Optional<JournalEntry> next() {
        return Optional.ofNullable(waiting.peekFirst());
    }

    @Override
    public void taken(JournalEntry entry, boolean matters) {
        waiting.removeFirst();
        boolean saved = entry.position() <= position;
        position = entry.position();
        unwritten.remove(position);
        if (!saved && !entry.counted() && (matters || store.holds(position))) {
            unwritten.put(position, Message.of(entry, true));
        }
    }

    @Override
    public long position() {
        return position;
    }

    @Override
    public void save(Checkpoint checkpoint) {
        position = checkpoint.position();
        unwritten.headMap(position, true).clear();
        store.checkpoint(new FeederStore.Saved(position + 1, checkpoint.state()), meters + USUAL_BACKLOG);
        history.add(checkpoint, outputs.now());
        HistoryTopic.pack(checkpoint).forEach(value -> outputs.recorded(id, value));
    }

    @Override
    public Optional<DayTotals> day(LocalDate date) {
        return history.day(date);
    }
}
