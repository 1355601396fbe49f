package org.feedertwin.format;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;

/**
 * Decodes UTF-8, and each byte that is not valid UTF-8 as Windows-1252. Deciding byte by byte needs no second pass
 * over a large file, and also reads one that was joined from parts in both encodings.
 */
final class Utf8OrWindowsReader extends Reader {
    private static final int BUFFER_SIZE = 16_384;

    private final InputStream source;
    private final CharsetDecoder utf8 = StandardCharsets.UTF_8.newDecoder();
    private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE).flip();
    private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).flip();
    private boolean ended;

    Utf8OrWindowsReader(InputStream source) {
        this.source = source;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        while (!chars.hasRemaining()) {
            if (ended) {
                return -1;
            }
            decodeMore();
        }
        int count = Math.min(length, chars.remaining());
        chars.get(target, offset, count);
        return count;
    }

    /** A byte never gives more than one character, so the characters always fit. */
    private void decodeMore() throws IOException {
        bytes.compact();
        byte[] more = source.readNBytes(bytes.remaining());
        ended = more.length == 0;
        bytes.put(more).flip();
        chars.clear();
        for (CoderResult result = utf8.decode(bytes, chars, ended);
                result.isError();
                result = utf8.decode(bytes, chars, ended)) {
            chars.put(new String(new byte[] {bytes.get()}, Charset.forName("windows-1252")));
        }
        chars.flip();
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
