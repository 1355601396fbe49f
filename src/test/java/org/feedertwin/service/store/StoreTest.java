package org.feedertwin.service.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.feedertwin.format.InputException;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Sqlite;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
    @TempDir
    Path folder;

    private static Store open(Path data) {
        return new Store(data, Duration.ZERO);
    }

    @Test
    void oneNodeAtATimeMayWriteButAnyoneMayRead() {
        Path data = folder.resolve("what? a name #1");
        try (Store store = open(data);
                var archive = new Archive(data)) {
            store.sessions(List.of("lane"), 8);
            assertThatThrownBy(() -> open(data))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("another feedertwin");
            assertThat(archive.feeders()).containsExactly("lane");
        }
        open(data).close();
    }

    @Test
    void aLaterSchemaIsRefusedAndLeftAsItIs() throws IOException {
        open(folder).close();
        new Sqlite(folder).execute("PRAGMA user_version = 99");
        byte[] before = Files.readAllBytes(folder.resolve(Schema.FILE_NAME));

        assertThatThrownBy(() -> open(folder))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("version 99, from a later");
        assertThat(folder.resolve(Schema.FILE_NAME)).hasBinaryContent(before);
    }

    @Test
    void aFileThatIsNoStoreIsNamedAndLeftAsItIs() throws IOException {
        Path file = Files.writeString(folder.resolve(Schema.FILE_NAME), "someone's notes, and no database\n".repeat(9));

        assertThatThrownBy(() -> open(folder))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("feedertwin.db: cannot be used");
        assertThatThrownBy(() -> open(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("must be a folder");
        assertThat(file).content().startsWith("someone's notes");
    }

    @Test
    void anEmptiedFileDoesNotPassForANewOne() throws IOException {
        Files.createFile(folder.resolve(Schema.FILE_NAME));

        assertThatThrownBy(() -> open(folder))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("is empty");
    }

    @Test
    void aRemovedFileFailsReadiness() throws IOException {
        try (Store store = open(folder)) {
            Files.delete(folder.resolve(Schema.FILE_NAME));

            assertThat(store.readiness().up()).isFalse();
        }
    }

    @Test
    void aBackupOfAnOpenStoreOpensAsOneAndIsNeverReplaced() {
        Path copy = folder.resolve("it's a copy?");
        try (Store store = open(folder)) {
            store.sessions(List.of("lane"), 8);

            assertThat(CommandRun.of("backup", copy, "--data", folder).status()).isZero();
            store.sessions(List.of("later"), 8);
            assertThat(CommandRun.of("backup", copy, "--data", folder).err()).contains("is not replaced");

            try (Store restored = open(copy)) {
                assertThat(restored.archive().feeders()).containsExactly("lane");
                assertThat(restored.nodeId()).isEqualTo(store.nodeId());
            }
        }
    }

    @Test
    void aFeederKeepsItsSessionWhenOthersComeAndGo() {
        Map<String, Integer> first;
        try (Store store = open(folder)) {
            first = store.sessions(List.of("b", "c", "d"), 2);
        }
        try (Store store = open(folder)) {
            assertThat(store.sessions(List.of("a", "d"), 2))
                    .containsAllEntriesOf(first)
                    .containsEntry("a", 1);
        }
    }
}
