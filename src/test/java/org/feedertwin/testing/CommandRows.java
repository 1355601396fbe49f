package org.feedertwin.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.format.table.CsvOutput;

/** Commands as rows of "time,device,p_limit_kw,q_kvar", from a replay or from the wire, so that they can be compared. */
public final class CommandRows {
    private CommandRows() {}

    /** Runs {@code replay} with these arguments, and reads the commands.csv that it writes to a folder. */
    public static SortedSet<String> ofReplay(Path folder, Object... arguments) throws IOException {
        CommandRun run =
                CommandRun.of(Stream.of(Stream.of("replay", "--policy", "twin", "--out", folder), Stream.of(arguments))
                        .flatMap(words -> words)
                        .toArray());
        assertThat(run.status()).as(run.err()).isZero();
        return Files.readAllLines(folder.resolve("commands.csv")).stream()
                .skip(1)
                .map(row -> row.split(",", 2))
                .map(cells -> OffsetDateTime.parse(cells[0]).toInstant() + "," + cells[1])
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Those for intervals that start before {@code until}. */
    public static SortedSet<String> of(Stream<JsonNode> commands, Instant until) {
        return commands.filter(command ->
                        Instant.parse(command.get("valid_from").asText()).isBefore(until))
                .map(command -> String.join(
                        ",",
                        command.get("valid_from").asText(),
                        command.get("device").asText(),
                        CsvOutput.number(command.path("p_limit_kw").asDouble(Double.NaN), 6),
                        CsvOutput.number(command.get("q_kvar").asDouble(), 6)))
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
