package org.feedertwin.cli.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.feedertwin.study.Grids;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StudyCommandsTest {

    @TempDir
    Path folder;

    private static CommandRun run(String command, Path file) {
        List<String> words = new ArrayList<>(List.of(command.split(" ")));
        words.replaceAll(
                word -> word.endsWith(".csv") ? Grids.FOLDER.resolve(word).toString() : word);
        words.add(file.toString());
        return CommandRun.of(words.toArray());
    }

    /** The JSON may gain fields, but keeps those of version 0.1.0. Where a search ends is promised only loosely. */
    @ParameterizedTest
    @CsvSource({
        "opf.json, six.m, opf --tighten --json, 0.001",
        "orpd.json, six.m, orpd --controls controls.csv --json, 0.01",
        "plan.json, branches.csv, plan --base-kv 11 --curve curve.csv --svc 2 --dg 1 --gap 0 --json, 0.01",
        "orpd-search.json, six.m, orpd --controls controls.csv --method abc-ssa --runs 2 --flows 8000 --json, 0.1"
    })
    void keepsItsJson(String fixture, String network, String command, double tolerance) throws IOException {
        CommandRun run = run(command, Grids.FOLDER.resolve(network));

        assertThat(run.status()).as(run.err()).isZero();
        JsonNode now = run.json();
        try (JsonParser then =
                new ObjectMapper().createParser(Grids.FOLDER.resolve(fixture).toFile())) {
            while (then.nextToken() != null) {
                String path = then.getParsingContext().pathAsPointer().toString();
                assertThat(now.at(path).isMissingNode()).as(path).isFalse();
                if (then.currentToken().isNumeric()
                        && !Set.of("/passes", "/relaxations").contains(path)) {
                    double value = then.getDoubleValue();
                    assertThat(now.at(path).doubleValue())
                            .as(path)
                            .isCloseTo(value, within(Math.max(tolerance, 1e-5 * Math.abs(value))));
                } else if (then.currentToken().isScalarValue()
                        && !then.currentToken().isNumeric()) {
                    assertThat(now.at(path).asText()).as(path).isEqualTo(then.getText());
                }
            }
        }
    }

    @Test
    void printsReadableTables() {
        assertThat(run("opf --tighten", Grids.SIX_BUS).out())
                .containsPattern("gen2 +85\\.8\\d+ +40\\.0000 +1\\.0600")
                .containsPattern("Objective +3675\\.81\\d+ an hour")
                .contains("Bound", "Tight with", "all kept");
        assertThat(run("orpd --method ssa --runs 3 --iterations 20 --objective L-Index", Grids.SIX_BUS)
                        .out())
                .containsPattern("tap +4-6 +[01]\\.\\d{5} +0\\.900 +1\\.100 +pu")
                .contains("3 of 3 within limits, 1680 power flows", "standard deviation");
    }

    @Test
    void anImpossibleCaseStillPrintsItsNearestPoint() {
        CommandRun run = run("opf --load-scale 1.6 --json", Grids.SIX_BUS);

        assertThat(run.status()).isEqualTo(3);
        assertThat(run.json().get("status").asText()).isEqualTo("infeasible");
        assertThat(run.json().get("bound").isNull()).isTrue();
        assertThat(run.json().get("violations")).isNotEmpty();
        assertThat(run.err()).contains("proves that no point keeps the limits");
    }

    @Test
    void theThesisVectorOf57BusesIsReportedInfeasible() {
        CommandRun run = CommandRun.of(
                "orpd",
                Prerequisites.shared("orpd/orpd57.m"),
                "--controls",
                Prerequisites.shared("orpd/orpd57-controls.csv"),
                "--evaluate",
                "thesis",
                "--json");

        assertThat(run.status()).isEqualTo(3);
        assertThat(run.json().get("feasible").asBoolean()).isFalse();
        assertThat(run.json().get("loss_mw").asDouble()).isCloseTo(22.5878, within(5e-5));
        assertThat(run.err()).contains("voltage at 45 is 1.1035 pu (limit 1.1000)");
    }

    @Test
    void busesWithoutSupplyAreNamedAndLeftOut() throws IOException {
        String text = Files.readString(Grids.SIX_BUS).replace("\t6\t1\t15", "\t6\t4\t15");

        CommandRun run = run("opf --json", Files.writeString(folder.resolve("five.m"), text));

        assertThat(run.status()).isZero();
        assertThat(run.err()).contains("left out: 6.");
        assertThat(run.json().get("buses")).hasSize(5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "opf --objective los|not cost or loss",
                "opf --load-scale NaN|not a factor from 0 to 1000",
                "orpd --runs 30|need --method abc-ssa",
                "orpd --method abc --population 3|--population is 3, but must be at least 4",
                "orpd --method abc --flows 10|--flows is 10, but must be at least 80",
                "orpd --evaluate thesis|--evaluate needs --controls",
                "orpd --controls controls.csv --evaluate thesis|there is no column"
            })
    void badOptionsAreNamed(String command, String message) {
        CommandRun run = run(command, Grids.SIX_BUS);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }

    @Test
    void aMutatedCaseNeverEndsInABug() throws IOException {
        List<String> values = List.of("0", "-1", "1e-9", "1e9", "1e14", "-1e300", "1e-300", "Inf", "-Inf", "3", "170");
        List<String> commands = List.of("opf --tighten", "orpd --objective l-index", "orpd --method abc --flows 80");
        List<String> original = Files.readAllLines(Grids.SIX_BUS).stream()
                .flatMap(line -> Stream.of((line + "\n").split("\t")))
                .toList();
        Random random = new Random(2);
        Set<Integer> statuses = new HashSet<>();
        for (int trial = 0; trial < 90; trial++) {
            List<String> cells = new ArrayList<>(original);
            cells.set(random.nextInt(cells.size()), values.get(random.nextInt(values.size())));
            Path file = Files.writeString(folder.resolve("mutated.m"), String.join(" ", cells));

            CommandRun run = run(commands.get(trial % commands.size()), file);

            assertThat(run.status()).as(run.err()).isNotEqualTo(1);
            statuses.add(run.status());
        }
        assertThat(statuses).containsExactlyInAnyOrder(0, 2, 3);
    }
}
