package org.feedertwin.format.message;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.InflaterInputStream;

/** {@link StateJson}, compressed. The checksum of either format also shows damage. */
public final class PackedJson {
    private static final int BUFFER_BYTES = 8 << 10;

    private PackedJson() {}

    /** As the data directory has it. */
    public static byte[] zlib(Record value) {
        var packed = new ByteArrayOutputStream();
        var deflater = new Deflater(Deflater.BEST_SPEED);
        try (var out = new DeflaterOutputStream(packed, deflater, BUFFER_BYTES)) {
            out.write(StateJson.write(value));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            deflater.end();
        }
        return packed.toByteArray();
    }

    /** As Kafka has it. */
    public static byte[] gzip(Record value) {
        var packed = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(packed, BUFFER_BYTES) {
            {
                def.setLevel(Deflater.BEST_SPEED);
            }
        }) {
            out.write(StateJson.write(value));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    /** Reads either, and throws as {@link StateJson#read} does. */
    public static <T extends Record> T read(byte[] packed, Class<T> type) {
        var bytes = new ByteArrayInputStream(packed);
        boolean gzip = packed.length > 0 && packed[0] == (byte) GZIPInputStream.GZIP_MAGIC;
        try (var json = gzip ? new GZIPInputStream(bytes) : new InflaterInputStream(bytes)) {
            return StateJson.read(json.readAllBytes(), type);
        } catch (IOException e) {
            throw new MessageException("the stored state is damaged: " + e.getMessage());
        }
    }
}
