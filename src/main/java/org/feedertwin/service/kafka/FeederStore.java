package org.feedertwin.service.kafka;

import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.PackedJson;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.twin.TwinState;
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
 * FEEDER/day/N       the totals of a recent day, gzipped
 * FEEDER/written/N   when the records of a recent day went to the history topic
 * </pre>
 *
 * Keys are used again rather than deleted, so that a compacted changelog holds no tombstone for each reading.
 */
final class FeederStore {
    static final String NAME = "twins";

    /** Well under the size of record that Kafka takes by default, whatever the size of the feeder. */
    static final int PART_BYTES = 512 << 10;

    private static final Logger LOG = Logger.getLogger(FeederStore.class);
    private static final int USUAL_ENTRY_BYTES = 1 << 10;
    private static final int LARGEST_LEFT_BYTES = 2 * USUAL_ENTRY_BYTES;

    /** @param nextMessage the number of the first message that {@code twin} has not taken in */
    record Saved(long nextMessage, TwinState twin) {}

    record Entry(long number, Message message) {}

    private record Slot(int position, int bytes) {}

    private final KeyValueStore<String, byte[]> store;
    private final String feeder;
    private final String prefix;
    private final NavigableMap<Long, Slot> journal = new TreeMap<>();
    private final BitSet taken = new BitSet();
    private long journalBytes;

    private int stateParts;

    FeederStore(KeyValueStore<String, byte[]> store, String feeder) {
        this.store = store;
        this.feeder = feeder;
        this.prefix = URLEncoder.encode(feeder, StandardCharsets.UTF_8) + "/";
    }

    static StoreBuilder<KeyValueStore<String, byte[]>> builder(int replicationFactor) {
        var config = new HashMap<>(Cluster.inSync(replicationFactor));
        // Only closed segments are compacted, and an instance that starts reads all the rest.
        config.put(
                TopicConfig.SEGMENT_MS_CONFIG,
                String.valueOf(Duration.ofHours(1).toMillis()));
        return Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(NAME), Serdes.String(), Serdes.ByteArray())
                .withLoggingEnabled(config);
    }

    /**
     * @throws InputException if a later release wrote it
     * @throws MessageException if it is damaged
     */
    Saved readCheckpoint() {
        var parts = new TreeMap<Integer, byte[]>();
        scan("state/", parts::put);
        if (parts.isEmpty()) {
            return new Saved(0, TwinState.INITIAL);
        }
        stateParts = parts.lastKey() + 1;
        var packed = new ByteArrayOutputStream();
        parts.values().forEach(packed::writeBytes);
        return PackedJson.read(packed.toByteArray(), Saved.class);
    }

    /** The messages from {@code first} on, in order. It is called once, before anything is appended. */
    List<Entry> readJournal(long first) {
        var live = new TreeMap<Long, Entry>();

        scan("message/", (position, json) -> {
            Entry entry = StateJson.read(json, Entry.class);
            if (entry.number() >= first) {
                live.put(entry.number(), entry);
                hold(entry.number(), new Slot(position, json.length));
            }
        });

        return List.copyOf(live.values());
    }

    /** Drops the journal, which is of no use without its checkpoint. */
    void clearJournal() {
        var positions = new ArrayList<Integer>();
        scan("message/", (position, json) -> positions.add(position));
        positions.forEach(position -> store.delete(messageKey(position)));
    }

    /** Adds an entry, or replaces the one with its number. */
    void write(Entry entry) {
        byte[] json = StateJson.write(entry);
        Slot old = journal.get(entry.number());
        var slot = new Slot(old == null ? taken.nextClearBit(0) : old.position(), json.length);
        store.put(messageKey(slot.position()), json);
        hold(entry.number(), slot);
    }

    boolean holds(long number) {
        return journal.containsKey(number);
    }

    /** Whether the journal holds so many messages, or the bytes that so many usually take. */
    boolean journalHolds(int messages) {
        return journal.size() >= messages || journalBytes >= (long) messages * USUAL_ENTRY_BYTES;
    }

    /** @param usualEntries so many of the journal's keys are left to be used again */
    void checkpoint(Saved checkpoint, int usualEntries) {
        byte[] packed = PackedJson.gzip(checkpoint);
        int parts = 0;
        for (int from = 0; from < packed.length; from += PART_BYTES) {
            int to = Math.min(packed.length, from + PART_BYTES);
            store.put(prefix + "state/" + parts++, Arrays.copyOfRange(packed, from, to));
        }
        for (int stale = parts; stale < stateParts; stale++) {
            store.delete(prefix + "state/" + stale);
        }
        stateParts = parts;
        while (!journal.isEmpty() && journal.firstKey() < checkpoint.nextMessage()) {
            Slot slot = journal.pollFirstEntry().getValue();
            taken.clear(slot.position());
            journalBytes -= slot.bytes();
            if (slot.position() >= usualEntries || slot.bytes() > LARGEST_LEFT_BYTES) {
                store.delete(messageKey(slot.position()));
            }
        }
    }

    void put(String kind, long position, byte[] value) {
        store.put(prefix + kind + position, value);
    }

    private void hold(long number, Slot slot) {
        Slot old = journal.put(number, slot);
        taken.set(slot.position());
        journalBytes += slot.bytes() - (old == null ? 0 : old.bytes());
    }

    private String messageKey(int position) {
        return prefix + "message/" + position;
    }

    /** A damaged record must not stop the partition, which every feeder in it needs. */
    void scan(String kind, BiConsumer<Integer, byte[]> visitor) {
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
