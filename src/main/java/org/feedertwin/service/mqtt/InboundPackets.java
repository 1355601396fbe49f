package org.feedertwin.service.mqtt;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.Topic;

/**
 * The broker's packets, made safe for Paho. Its reading thread dies of a topic with certain legal characters, such as
 * full-width letters, and of a payload that the heap cannot hold; a persistent session would then bring the same message
 * for ever. So those characters are percent-encoded here, and a payload is cut just beyond the size that is refused.
 */
final class InboundPackets extends InputStream {
    private static final int PUBLISH = 3;
    private static final int QOS_BITS = 0b0110;
    private static final int LONGEST_TOPIC_BYTES = 0xFFFF;

    private final InputStream source;
    private ByteArrayInputStream packet = new ByteArrayInputStream(new byte[0]);

    InboundPackets(InputStream socket) {
        source = new BufferedInputStream(socket);
    }

    @Override
    public int read() throws IOException {
        return hasPacket() ? packet.read() : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        return hasPacket() ? packet.read(into, offset, length) : -1;
    }

    /** The socket's timeout, by which Paho polls, is passed on only between packets. */
    private boolean hasPacket() throws IOException {
        if (packet.available() > 0) {
            return true;
        }
        int header = source.read();
        if (header < 0) {
            return false;
        }
        int length = readLength();
        byte[] body = header >> 4 == PUBLISH ? readPublication(length, (header & QOS_BITS) != 0) : take(length);
        var whole = new ByteArrayOutputStream(body.length + 5);
        whole.write(header);
        int rest = body.length;
        for (; rest > 0x7F; rest >>= 7) {
            whole.write(rest | 0x80);
        }
        whole.write(rest);
        whole.writeBytes(body);
        packet = new ByteArrayInputStream(whole.toByteArray());
        return true;
    }

    /** Seven bits a byte, the lowest first, in up to four bytes. */
    private int readLength() throws IOException {
        int length = 0;
        for (int shift = 0; shift < 28; shift += 7) {
            byte digit = take(1)[0];
            length |= (digit & 0x7F) << shift;
            if (digit >= 0) {
                return length;
            }
        }
        throw new IOException("what answers there does not speak MQTT");
    }

    private byte[] readPublication(int length, boolean numbered) throws IOException {
        byte[] size = take(2);
        byte[] written = take((size[0] & 0xFF) << 8 | (size[1] & 0xFF));
        byte[] topic =
                Topic.portable(new String(written, StandardCharsets.UTF_8)).getBytes(StandardCharsets.UTF_8);
        if (topic.length > LONGEST_TOPIC_BYTES) {
            topic = new String(topic, 0, LONGEST_TOPIC_BYTES, StandardCharsets.UTF_8)
                    .replace("\uFFFD", "")
                    .getBytes(StandardCharsets.UTF_8);
        }
        int rest = length - 2 - written.length;
        int kept = Math.min(rest, (numbered ? 2 : 0) + Payloads.MAX_BYTES + 1);
        var body = new ByteArrayOutputStream();
        body.write(topic.length >> 8);
        body.write(topic.length);
        body.writeBytes(topic);
        body.writeBytes(take(kept));
        for (rest -= kept; rest > 0; ) {
            rest -= take(Math.min(rest, 1 << 16)).length;
        }
        return body.toByteArray();
    }

    private byte[] take(int count) throws IOException {
        if (count < 0) {
            throw new IOException("what answers there does not speak MQTT");
        }
        byte[] bytes = new byte[count];
        for (int at = 0; at < count; ) {
            at += readSome(bytes, at);
        }
        return bytes;
    }

    /** A peer that stalls is noticed by the keep-alive, which closes the socket. */
    private int readSome(byte[] into, int at) throws IOException {
        try {
            int read = source.read(into, at, into.length - at);
            if (read < 0) {
                throw new EOFException("the broker closed the connection");
            }
            return read;
        } catch (SocketTimeoutException notYet) {
            return 0;
        }
    }

    @Override
    public int available() throws IOException {
        return packet.available() + source.available();
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
