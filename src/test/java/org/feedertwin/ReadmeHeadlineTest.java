package org.feedertwin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.feedertwin.testing.CommandRun;
import org.junit.jupiter.api.Test;

class ReadmeHeadlineTest {
    @Test
    void itsCommandGivesItsTable() throws IOException {
        String readme = Files.readString(Path.of("README.md"));
        List<MatchResult> rows = Pattern.compile("(?m)^\\| `([a-z-]+)`.*\\| (\\d+) \\| ([\\d,]+) \\|$")
                .matcher(readme.replace("**", ""))
                .results()
                .toList();

        JsonNode policies = CommandRun.of("replay", "clouds", "--policy", "all", "--json")
                .json()
                .get("policies");

        assertThat(readme).contains("./feedertwin replay clouds --policy all");
        assertThat(rows).hasSize(6).allSatisfy(row -> {
            assertThat(policies.get(row.group(1)).get("violation_windows").asText())
                    .isEqualTo(row.group(2));
            assertThat(policies.get(row.group(1)).get("waste_kwh").asDouble())
                    .isCloseTo(Double.parseDouble(row.group(3).replace(",", "")), withinPercentage(1));
        });
    }
}
