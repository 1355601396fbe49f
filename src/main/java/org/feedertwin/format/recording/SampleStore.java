package org.feedertwin.format.recording;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import org.feedertwin.format.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Takes samples in any order and gives them back in order of time, in bounded memory. They are kept in buckets of a
 * few hours, which move to a temporary file when the memory is used up. Filled by one thread, then read by any number.
 */
final class SampleStore {
    /** Receives each channel's samples in order of time; those of one time come in the file's order. */
    interface Visitor {
        /** @param seconds how long the sample lasts, or 0 if the file does not say */
        void sample(int channel, long epochSecond, int seconds, double value);
    }

    static final long MEMORY_BYTES = 48L << 20;

    private static final int BUCKET_SECONDS = 1 << 15;
    private static final int SAMPLE_BYTES = 16;
    private static final int FIRST_CAPACITY = 16 * SAMPLE_BYTES;

    private record Extent(long position, int length) {}

    private static final class Bucket {
        private final List<Extent> onDisk = new ArrayList<>();
        private ByteBuffer recent = ByteBuffer.allocate(0);
    }

    private final TreeMap<Long, Bucket> buckets = new TreeMap<>();
    private final long memoryBytes;
    private long heldBytes;
    private int channels;
    private long lastStart = Long.MIN_VALUE;
    private Bucket lastBucket = new Bucket();
    private @Nullable RandomAccessFile disk;

    SampleStore(long memoryBytes) {
        this.memoryBytes = memoryBytes;
    }

    /** @param seconds at most 9 hours, or 0 */
    void add(int channel, long epochSecond, int seconds, double value) {
        long start = Math.floorDiv(epochSecond, BUCKET_SECONDS) * BUCKET_SECONDS;
        if (start != lastStart) {
            lastBucket = buckets.computeIfAbsent(start, key -> new Bucket());
            lastStart = start;
        }
        if (!lastBucket.recent.hasRemaining()) {
            if (heldBytes > memoryBytes) {
                spill();
            }
            ByteBuffer full = lastBucket.recent;
            lastBucket.recent = ByteBuffer.allocate(Math.max(FIRST_CAPACITY, 2 * full.capacity()))
                    .put(full.flip());
            heldBytes += lastBucket.recent.capacity() - full.capacity();
        }
        lastBucket
                .recent
                .putInt(channel)
                .putShort((short) (epochSecond - start))
                .putShort((short) seconds)
                .putDouble(value);
        channels = Math.max(channels, channel + 1);
    }

    /** The first second of each bucket that has samples, in order. */
    List<Long> bucketStarts() {
        return List.copyOf(buckets.keySet());
    }

    void visit(long bucketStart, Visitor visitor) {
        ByteBuffer samples = load(Objects.requireNonNull(buckets.get(bucketStart)));
        long[] order = new long[samples.capacity() / SAMPLE_BYTES];
        int[] latest = new int[channels];
        boolean ordered = true;
        for (int k = 0; k < order.length; k++) {
            int channel = samples.getInt(k * SAMPLE_BYTES);
            int second = samples.getShort(k * SAMPLE_BYTES + 4);
            ordered &= second >= latest[channel];
            latest[channel] = second;
            order[k] = (long) second << 32 | k;
        }
        if (!ordered) {
            Arrays.sort(order);
        }
        for (long key : order) {
            int at = (int) key * SAMPLE_BYTES;
            visitor.sample(
                    samples.getInt(at), bucketStart + (key >> 32), samples.getShort(at + 6), samples.getDouble(at + 8));
        }
    }

    private synchronized ByteBuffer load(Bucket bucket) {
        int at = 0;
        byte[] bytes = new byte[bucket.onDisk.stream().mapToInt(Extent::length).sum() + bucket.recent.position()];
        try {
            for (Extent extent : bucket.onDisk) {
                disk().seek(extent.position());
                disk().readFully(bytes, at, extent.length());
                at += extent.length();
            }
        } catch (IOException e) {
            throw noRoom(e);
        }
        System.arraycopy(bucket.recent.array(), 0, bytes, at, bucket.recent.position());
        return ByteBuffer.wrap(bytes);
    }

    private void spill() {
        try {
            for (Bucket bucket : buckets.values()) {
                if (bucket.recent.position() > 0) {
                    bucket.onDisk.add(new Extent(disk().getFilePointer(), bucket.recent.position()));
                    disk().write(bucket.recent.array(), 0, bucket.recent.position());
                    bucket.recent = ByteBuffer.allocate(0);
                }
            }
        } catch (IOException e) {
            throw noRoom(e);
        }
        heldBytes = 0;
    }

    /** Deleted while open where the system allows, so that not even a killed process leaves it behind. */
    private RandomAccessFile disk() throws IOException {
        if (disk == null) {
            File file = Files.createTempFile("feedertwin-", ".samples").toFile();
            disk = new RandomAccessFile(file, "rw");
            if (!file.delete()) {
                file.deleteOnExit();
            }
        }
        return disk;
    }

    private static InputException noRoom(IOException failure) {
        return new InputException("a recording this large needs room in " + System.getProperty("java.io.tmpdir") + " ("
                + failure.getMessage() + "); name another folder with JAVA_OPTS=-Djava.io.tmpdir=FOLDER");
    }
}
