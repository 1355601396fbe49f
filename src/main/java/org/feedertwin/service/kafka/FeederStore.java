package org.feedertwin.service.kafka;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Decision;
import org.jboss.logging.Logger;

/**
 * One feeder's records in the changelogged store. A reading costs one small record, not a whole state: the state is a
 * checkpoint, and the journal of the messages that came after it.
 *
 * <pre>
 * FEEDER/state/N     a part of the checkpoint, which is gzipped {@link StateJson}
 * FEEDER/message/N   an entry of the journal, as {@link StateJson}
 * FEEDER/decision/N  a recent decision, as it was published
 * FEEDER/act/N       a recent act
 * </pre>
 *
 * Keys are used again rather than deleted, so that a compacted changelog holds no tombstone for each reading.
 */
final class FeederStore {
    static final String NAME = "twins";
    static final int HISTORY = 100;

    /** Well under the size of record that Kafka takes by default, whatever the size of the feeder. */
    static final int PART_BYTES = 512 << 10;

    private static final Logger LOG = Logger.getLogger(FeederStore.class);
    private static final int USUAL_ENTRY_BYTES = 1 << 10;
    private static final int LARGEST_LEFT_BYTES = 2 * USUAL_ENTRY_BYTES;

    /** @param nextMessage the number of the first message that {@code twin} has not taken in */
    record Checkpoint(long nextMessage, TwinState twin) {}

    record Entry(long number, Message message) {}

    private record Slot(long number, int position, int bytes) {}

    private final KeyValueStore<String, byte[]> store;
    private final String feeder;
    private final String prefix;
    private final Deque<Slot> journal = new ArrayDeque<>();
    private final BitSet taken = new BitSet();
    private long journalBytes;
    private long nextMessage;
    private int stateParts;

    FeederStore(KeyValueStore<String, byte[]> store, String feeder) {
        this.store = store;
        this.feeder = feeder;
        this.prefix = URLEncoder.encode(feeder, StandardCharsets.UTF_8) + "/";
    }

    static StoreBuilder<KeyValueStore<String, byte[]>> builder(int replicationFactor) {
        return Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(NAME), Serdes.String(), Serdes.ByteArray())
                .withLoggingEnabled(Map.of(
                        TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, String.valueOf(Math.max(1, replicationFactor - 1)),
                        // Only closed segments are compacted, and an instance that starts reads all the rest.
                        TopicConfig.SEGMENT_MS_CONFIG,
                                String.valueOf(Duration.ofHours(1).toMillis())));
    }

    /**
     * @throws InputException if a later release wrote it
     * @throws MessageException if it is damaged
     */
    Checkpoint readCheckpoint() {
        var parts = new TreeMap<Integer, byte[]>();
        scan("state/", parts::put);
        if (parts.isEmpty()) {
            return new Checkpoint(0, TwinState.INITIAL);
        }
        stateParts = parts.lastKey() + 1;
        var packed = new ByteArrayOutputStream();
        parts.values().forEach(packed::writeBytes);
        try (var unpacked = new GZIPInputStream(new ByteArrayInputStream(packed.toByteArray()))) {
            return StateJson.read(unpacked.readAllBytes(), Checkpoint.class);
        } catch (IOException e) {
            throw new MessageException("the stored state is damaged: " + e.getMessage());
        }
    }

    /** The messages from {@code first} on, in order. It is called once, before anything is appended. */
    List<Entry> readJournal(long first) {
        var live = new TreeMap<Long, Entry>();
        var slots = new TreeMap<Long, Slot>();
        scan("message/", (position, json) -> {
            Entry entry = StateJson.read(json, Entry.class);
            if (entry.number() >= first) {
                live.put(entry.number(), entry);
                slots.put(entry.number(), new Slot(entry.number(), position, json.length));
            }
        });
        slots.values().forEach(this::hold);
        nextMessage = live.isEmpty() ? first : live.lastKey() + 1;
        return List.copyOf(live.values());
    }

    /** Drops the journal, which is of no use without its checkpoint. */
    void clearJournal() {
        var positions = new ArrayList<Integer>();
        scan("message/", (position, json) -> positions.add(position));
        positions.forEach(position -> store.delete(messageKey(position)));
    }

    void append(Message message) {
        byte[] json = StateJson.write(new Entry(nextMessage, message));
        var slot = new Slot(nextMessage, taken.nextClearBit(0), json.length);
        store.put(messageKey(slot.position()), json);
        hold(slot);
        nextMessage++;
    }

    long nextMessage() {
        return nextMessage;
    }

    boolean hasJournal() {
        return !journal.isEmpty();
    }

    /** Whether the journal holds so many messages, or the bytes that so many usually take. */
    boolean journalHolds(int messages) {
        return journal.size() >= messages || journalBytes >= (long) messages * USUAL_ENTRY_BYTES;
    }

    private static byte[] pack(Checkpoint checkpoint) {
        var packed = new ByteArrayOutputStream();
        try (var packer = new GZIPOutputStream(packed, 8 << 10) {
            {
                def.setLevel(Deflater.BEST_SPEED);
            }
        }) {
            packer.write(StateJson.write(checkpoint));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    /** @param usualEntries so many of the journal's keys are left to be used again */
    void checkpoint(Checkpoint checkpoint, int usualEntries) {
        byte[] packed = pack(checkpoint);
        int parts = 0;
        for (int from = 0; from < packed.length; from += PART_BYTES) {
            int to = Math.min(packed.length, from + PART_BYTES);
            store.put(prefix + "state/" + parts++, Arrays.copyOfRange(packed, from, to));
        }
        for (int stale = parts; stale < stateParts; stale++) {
            store.delete(prefix + "state/" + stale);
        }
        stateParts = parts;
        while (!journal.isEmpty() && journal.getFirst().number() < checkpoint.nextMessage()) {
            Slot slot = journal.removeFirst();
            taken.clear(slot.position());
            journalBytes -= slot.bytes();
            if (slot.position() >= usualEntries || slot.bytes() > LARGEST_LEFT_BYTES) {
                store.delete(messageKey(slot.position()));
            }
        }
    }

    void keep(Decision decision) {
        store.put(prefix + "decision/" + decision.sequence() % HISTORY, DecisionJson.write(decision));
    }

    /** Newest first. */
    List<Decision> readDecisions() {
        var decisions = new ArrayList<Decision>();
        scan("decision/", (position, json) -> decisions.add(DecisionJson.read(json)));
        decisions.sort(Comparator.comparingLong(Decision::sequence).reversed());
        return List.copyOf(decisions);
    }

    /** Acts are rare, so the whole list is written again. */
    void keep(List<RecordedAct> newestFirst) {
        for (int i = 0; i < newestFirst.size(); i++) {
            store.put(prefix + "act/" + i, newestFirst.get(i).write());
        }
    }

    /** Newest first. */
    List<RecordedAct> readActs() {
        var acts = new TreeMap<Integer, RecordedAct>();
        scan("act/", (position, json) -> acts.put(position, RecordedAct.read(json)));
        return List.copyOf(acts.values());
    }

    private void hold(Slot slot) {
        journal.add(slot);
        taken.set(slot.position());
        journalBytes += slot.bytes();
    }

    private String messageKey(int position) {
        return prefix + "message/" + position;
    }

    /** A damaged record must not stop the partition, which every feeder in it needs. */
    private void scan(String kind, BiConsumer<Integer, byte[]> visitor) {
        String start = prefix + kind;
        try (var records = store.prefixScan(start, new StringSerializer())) {
            records.forEachRemaining(found -> {
                try {
                    visitor.accept(Integer.valueOf(found.key.substring(start.length())), found.value);
                } catch (MessageException | NumberFormatException e) {
                    LOG.errorf("%s: the record %s is damaged, and is left out: %s", feeder, found.key, e.getMessage());
                }
            });
        }
    }
}
