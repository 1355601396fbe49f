package org.feedertwin.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFileTest {
    private static final String TEXT = "bus,kW\r\nMüller’s café,1.5\n".repeat(2000);

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,false",
        "UTF-16LE,true",
        "UTF-16BE,false",
        "UTF-16BE,true",
        "UTF-32LE,true",
        "windows-1252,false"
    })
    void everyEncodingGivesTheSameText(String charset, boolean marked) throws IOException {
        Path file =
                Files.write(folder.resolve("a"), ((marked ? "\uFEFF" : "") + TEXT).getBytes(Charset.forName(charset)));
        assertThat(TextFile.read(file)).isEqualTo(TEXT);
    }

    @Test
    void aWindowsLetterAtTheVeryEndIsKept() throws IOException {
        assertThat(TextFile.read(Files.write(folder.resolve("a"), new byte[] {'c', (byte) 0xE9})))
                .isEqualTo("cé");
    }

    @Test
    void aMissingFileIsNamedWithItsNearestNeighbour() throws IOException {
        Files.writeString(folder.resolve("devices.csv"), "");
        assertThatThrownBy(() -> TextFile.read(folder.resolve("devcies.csv")))
                .isInstanceOf(InputException.class)
                .hasMessageEndingWith("devcies.csv: no such file; did you mean 'devices.csv'?");
    }

    @Test
    void whatIsNotTextIsRefused() throws IOException {
        Path workbook = Files.write(folder.resolve("a.xlsx"), new byte[] {'P', 'K', 3, 4, 20, 0});
        Path binary = Files.write(folder.resolve("a.bin"), new byte[] {1, 2, 0, 0, 9, 8, 7});
        assertThatThrownBy(() -> TextFile.read(workbook)).hasMessageContaining("save it as CSV");
        assertThatThrownBy(() -> TextFile.read(binary)).hasMessageContaining("binary");
        assertThatThrownBy(() -> TextFile.read(folder)).hasMessageContaining("folder");
    }

    @Test
    void aHugeFileIsRefusedUnread() throws IOException {
        Path file = Files.writeString(folder.resolve("a"), TEXT);
        try (var sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(TextFile.MAX_BYTES + 1);
        }
        assertThatThrownBy(() -> TextFile.read(file)).hasMessageContaining("limit of 128 MB");
    }
}
