package org.feedertwin.service.node;

import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.feedertwin.format.InputException;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.host.Checkpoint;
import org.feedertwin.service.host.FeederStorage;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.message.Alarm;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One feeder's part of the store. Any thread may append to its journal, up to a bound on what waits there. */
final class StoredFeeder implements FeederStorage {
    private static final Logger LOG = Logger.getLogger(StoredFeeder.class);

    /** The messages that found no room. */
    record Overflow(JournalEntry latest, int count) {}

    private final String id;
    private final Store store;
    private final long mostBytes;
    private final AtomicLong waitingBytes;
    private final AtomicReference<@Nullable Overflow> overflow = new AtomicReference<>();
    private final AtomicBoolean mayHaveMore = new AtomicBoolean(true);
    private final Deque<JournalEntry> read = new ArrayDeque<>();
    private long position;

    StoredFeeder(String id, Store store, long mostBytes) {
        this.id = id;
        this.store = store;
        this.mostBytes = mostBytes;
        waitingBytes = new AtomicLong(store.archive().backlogBytes(id));
    }

    /** Completes once it is on disk, or there was no room and it is refused. */
    CompletableFuture<Void> append(JournalEntry entry) {
        if (waitingBytes.addAndGet(entry.bytes()) <= mostBytes) {
            return store.append(id, entry).thenRun(() -> mayHaveMore.set(true));
        }
        waitingBytes.addAndGet(-entry.bytes());
        overflow.updateAndGet(before -> new Overflow(entry, before == null ? 1 : before.count() + 1));
        return store.afterEarlierWrites();
    }

    /** What has been turned away since the last call. */
    Optional<Overflow> takeOverflow() {
        return Optional.ofNullable(overflow.getAndSet(null));
    }

    @Override
    public Optional<JournalEntry> next() {
        if (read.isEmpty() && mayHaveMore.getAndSet(false)) {
            boolean exhausted = false;
            try {
                read.addAll(store.entries(id, position));
                exhausted = read.isEmpty();
            } finally {
                mayHaveMore.compareAndSet(false, !exhausted);
            }
        }
        return Optional.ofNullable(read.peekFirst());
    }

    @Override
    public void taken(JournalEntry entry, boolean matters) {
        read.removeFirst();
        position = entry.position();
        waitingBytes.addAndGet(-entry.bytes());
    }

    @Override
    public long position() {
        return position;
    }

    @Override
    public void save(Checkpoint checkpoint) {
        store.save(id, checkpoint);
    }

    @Override
    public Optional<DayTotals> day(LocalDate date) {
        try {
            return store.archive().day(id, date);
        } catch (InputException | MessageException e) {
            LOG.errorf("%s: the totals of %s start afresh: %s", id, date, e.getMessage());
            return Optional.empty();
        }
    }

    @Override
    public List<Alarm> alarms() {
        return store.alarms();
    }
}
