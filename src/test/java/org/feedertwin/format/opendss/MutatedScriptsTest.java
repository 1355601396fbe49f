package org.feedertwin.format.opendss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.feedertwin.format.InputException;
import org.feedertwin.format.NetworkFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever is done to a script, the outcome is a network that can be solved, or a message with a place. */
class MutatedScriptsTest {
    private static final List<String> WORDS = List.of(
            "0",
            "-1",
            "1",
            "2",
            "4",
            "64",
            "1e30",
            "1e-300",
            "1e-12",
            "nan",
            "",
            "[",
            "]",
            "(",
            "|",
            "=",
            "~",
            "\"",
            "[]",
            "[0]",
            "[0 0]",
            "(1 0 /)",
            ".",
            "b.0",
            "b.1.1",
            "b.4",
            "sourcebus",
            "delta",
            "no",
            "yes",
            "max",
            "none",
            "@x",
            "/*",
            "\n",
            "like=a",
            "phases=1",
            "phases=2",
            "phases=5",
            "enabled=no",
            "conn=delta",
            "windings=3",
            "wdg=2",
            "bus1=b.0.0.0",
            "bus2=b",
            "(file=master.dss)",
            "\nclear\n",
            "\nsolve\n",
            "\ncalcv\n",
            "\nopen line.a 1\n",
            "\u00e9");

    @TempDir
    Path folder;

    @Test
    void givesAResultOrALocatedMessage() throws IOException {
        mutate(1, 250);
    }

    @Test
    @Tag("long")
    void givesAResultOrALocatedMessageManyMoreTimes() throws IOException {
        mutate(2, 10_000);
    }

    private void mutate(long seed, int cases) throws IOException {
        String sample;
        try (InputStream bytes = MutatedScriptsTest.class.getResourceAsStream("everything.dss")) {
            sample = new String(bytes.readAllBytes(), StandardCharsets.UTF_8);
        }
        assertThat(Scripts.solve(Scripts.read(folder, sample)).settled()).isTrue();
        var random = new Random(seed);
        int read = assertTimeoutPreemptively(Duration.ofMinutes(30), () -> {
            int count = 0;
            for (int k = 0; k < cases; k++) {
                count += isRead(mutated(sample, random)) ? 1 : 0;
            }
            return count;
        });
        assertThat(read).isBetween(cases / 10, cases * 9 / 10);
    }

    private boolean isRead(String script) {
        try {
            NetworkFile file = Scripts.read(folder, script);
            assertThat(file.network().buses()).allMatch(bus -> bus.baseVolts() > 0 && Double.isFinite(bus.baseVolts()));
            Scripts.solve(file);
            return true;
        } catch (InputException e) {
            assertThat(e.getMessage()).as(script).matches(".*master\\.dss(:\\d+: .+|: .*(New Circuit|source).*)");
            return false;
        } catch (RuntimeException e) {
            throw new AssertionError(script, e);
        }
    }

    private static String mutated(String sample, Random random) {
        String script = sample;
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            int at = random.nextInt(script.length());
            String word = WORDS.get(random.nextInt(WORDS.size()));
            int lineStart = script.lastIndexOf('\n', at) + 1;
            int lineEnd = Math.max(lineStart, script.indexOf('\n', lineStart) + 1);
            int value = script.indexOf('=', at) + 1;
            script = switch (random.nextInt(8)) {
                case 0 ->
                    script.substring(0, at) + script.substring(Math.min(script.length(), at + random.nextInt(12)));
                case 1 -> script.substring(0, lineStart) + script.substring(lineEnd);
                case 2 -> script + script.substring(lineStart, lineEnd);
                case 3 -> script.substring(0, at) + (char) (1 + random.nextInt(255)) + script.substring(at);
                case 4 -> script.substring(0, at) + script.substring(at).replaceFirst("\n", " " + word + "\n");
                default ->
                    script.substring(0, value) + script.substring(value).replaceFirst("^(\\[[^\\]]*]|\\S*)", word);
            };
        }
        return script;
    }
}
