package org.feedertwin.format;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens text as people save it: UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. */
public final class TextFile {
    /** The largest file that is read whole. Streamed files have no limit. */
    public static final long MAX_BYTES = 128L << 20;

    private static final int SAMPLE_BYTES = 4096;
    private static final char BYTE_ORDER_MARK = '\uFEFF';
    private static final char DOS_END_OF_FILE = '\u001A';

    private TextFile() {}

    /** The whole text, without its byte-order mark. Line ends are left as they are. */
    public static String read(Path file) {
        try (Reader reader = open(file)) {
            var text = new StringBuilder();
            char[] buffer = new char[16_384];
            long size = Files.size(file);
            for (int count; size <= MAX_BYTES && (count = reader.read(buffer)) >= 0; ) {
                text.append(buffer, 0, count);
                size = Math.max(size, text.length());
            }
            if (size > MAX_BYTES) {
                throw tooLarge(file);
            }
            if (!text.isEmpty() && text.charAt(text.length() - 1) == DOS_END_OF_FILE) {
                text.setLength(text.length() - 1);
            }
            return text.toString();
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    /** The same by lines, which takes a fraction of the memory: one wide character does not widen all the others. */
    public static List<String> lines(Path file) {
        try (var reader = new BufferedReader(open(file))) {
            List<String> lines = new ArrayList<>();
            long size = Files.size(file);
            long read = 0;
            for (String line; Math.max(size, read) <= MAX_BYTES && (line = reader.readLine()) != null; ) {
                lines.add(line);
                read += Math.max(1, line.length());
            }
            if (Math.max(size, read) > MAX_BYTES) {
                throw tooLarge(file);
            }
            if (!lines.isEmpty()) {
                lines.set(lines.size() - 1, lines.get(lines.size() - 1).replace(String.valueOf(DOS_END_OF_FILE), ""));
            }
            return lines;
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    private static InputException tooLarge(Path file) {
        return new InputException(file, "the file is larger than the limit of " + (MAX_BYTES >> 20) + " MB");
    }

    /** The text as a stream, without its byte-order mark. The caller closes it. */
    public static Reader open(Path file) {
        if (Files.isDirectory(file)) {
            throw new InputException(file, "this is a folder, not a file");
        }
        try {
            var bytes = new BufferedInputStream(Files.newInputStream(file));
            try {
                return decode(file, bytes);
            } catch (IOException | InputException e) {
                bytes.close();
                throw e;
            }
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    /** The message for a failure to read a file. */
    public static InputException unreadable(Path file, IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return new InputException(file, "no such file" + Names.didYouMean(nameOf(file), siblings(file)));
        }
        return new InputException(
                file,
                "cannot be read: "
                        + (failure instanceof AccessDeniedException ? "permission denied" : failure.getMessage()));
    }

    /** The last part of a path. */
    public static String nameOf(Path file) {
        Path name = file.getFileName();
        return name == null ? "" : name.toString();
    }

    private static List<String> siblings(Path file) {
        try (Stream<Path> entries = Files.list(file.toAbsolutePath().resolveSibling("."))) {
            return entries.limit(2000).map(TextFile::nameOf).sorted().toList();
        } catch (IOException | UncheckedIOException e) {
            return List.of();
        }
    }

    private static Reader decode(Path file, InputStream bytes) throws IOException {
        bytes.mark(SAMPLE_BYTES);
        byte[] sample = bytes.readNBytes(SAMPLE_BYTES);
        bytes.reset();
        Charset wide = wideCharset(sample);
        if (wide != null) {
            bytes.skipNBytes(markLength(sample, wide));
            return new InputStreamReader(bytes, wide);
        }
        refuseBinary(file, sample);
        bytes.skipNBytes(markLength(sample, StandardCharsets.UTF_8));
        return new Utf8OrWindowsReader(bytes);
    }

    /** The bytes that marks take up. A file that passed through two editors may start with two. */
    private static int markLength(byte[] sample, Charset charset) {
        byte[] mark = String.valueOf(BYTE_ORDER_MARK).getBytes(charset);
        int length = 0;
        while (length + mark.length <= sample.length
                && Arrays.equals(sample, length, length + mark.length, mark, 0, mark.length)) {
            length += mark.length;
        }
        return length;
    }

    private static @Nullable Charset wideCharset(byte[] sample) {
        if (startsWith(sample, 0xFF, 0xFE, 0, 0)) {
            return Charset.forName("UTF-32LE");
        } else if (startsWith(sample, 0, 0, 0xFE, 0xFF)) {
            return Charset.forName("UTF-32BE");
        } else if (startsWith(sample, 0xFF, 0xFE) || isMostlyLatinPairs(sample, 1)) {
            return StandardCharsets.UTF_16LE;
        } else if (startsWith(sample, 0xFE, 0xFF) || isMostlyLatinPairs(sample, 0)) {
            return StandardCharsets.UTF_16BE;
        }
        return null;
    }

    /** Unmarked UTF-16 shows itself by a zero in one byte of most pairs, and never in both. */
    private static boolean isMostlyLatinPairs(byte[] sample, int highByte) {
        int latin = 0;
        for (int at = 0; at + 1 < sample.length; at += 2) {
            if (sample[at + highByte] == 0) {
                int low = sample[at + 1 - highByte];
                if (low >= 0 && low < '\t') {
                    return false;
                }
                latin++;
            }
        }
        return latin > sample.length / 4;
    }

    private static void refuseBinary(Path file, byte[] sample) {
        if (startsWith(sample, 'P', 'K', 3, 4) || startsWith(sample, 0xD0, 0xCF, 0x11, 0xE0)) {
            throw new InputException(
                    file, "this is a workbook or a zip archive, not text; save it as CSV or unpack it");
        }
        if (startsWith(sample, 0x1F, 0x8B)) {
            throw new InputException(file, "this is a gzip archive, not text; unpack it first");
        }
        for (byte value : sample) {
            if (value == 0) {
                throw new InputException(file, "this is a binary file, not text");
            }
        }
    }

    private static boolean startsWith(byte[] sample, int... prefix) {
        return sample.length >= prefix.length
                && IntStream.range(0, prefix.length).allMatch(at -> (sample[at] & 0xFF) == prefix[at]);
    }
}
