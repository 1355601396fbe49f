package org.feedertwin.cli.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.feedertwin.format.table.Row;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.ReferenceTable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against the best-known plans for the FACTS paper's feeders, and the losses of the thesis on generators and SVCs. */
class PlanReferenceTest {
    /** So that a slow machine proves what a quick one does. */
    private static final int PATIENT_SECONDS = 3600;

    private static List<String> buses(JsonNode plan) {
        return plan.get("devices").findValuesAsText("bus");
    }

    private static void assertMatches(String feeder, String technology, String operation, double gapPct) {
        CommandRun run = CommandRun.of(
                "plan",
                Prerequisites.shared("facts/feeder" + feeder + ".csv"),
                "--base-kv",
                feeder.equals("85") ? 11 : 12.66,
                "--curve",
                Prerequisites.shared("facts/daily-curve.csv"),
                "--svc",
                3,
                "--technology",
                technology,
                "--operation",
                operation,
                "--gap",
                gapPct,
                "--time-limit",
                PATIENT_SECONDS,
                "--json");

        JsonNode plan = run.json();
        assertThat(plan.get("status").asText()).isEqualTo("optimal");
        assertThat(plan.get("gap_pct").asDouble()).isLessThanOrEqualTo(gapPct);
        List<Row> rows = ReferenceTable.rows("facts/reference-plans.csv", "feeder").stream()
                .filter(row -> List.of(row.text("feeder"), row.text("device"), row.text("mode"))
                        .equals(List.of(feeder, technology, operation)))
                .toList();
        assertThat(rows).hasSize(2);
        if (plan.get("annual_cost").asDouble() > rows.get(0).number("total") - 0.1) {
            assertThat(String.join(" ", buses(plan))).isEqualTo(rows.get(0).text("sites"));
        }
        for (Row row : rows) {
            double total = row.number("total");
            assertThat(plan.get("base_cost").asDouble()).isCloseTo(row.number("base"), within(0.01));

            assertThat(plan.get(row.text("cost_model").equals("cubic") ? "annual_cost" : "bounded_value")
                            .asDouble())
                    .isBetween(total * (1 - 2e-4), total * (1 + 1e-5));
        }
    }

    @Test
    void theFixedSvcsOf33Buses() {
        assertMatches("33", "SVC", "fixed", 0.1);
    }

    @Tag("long")
    @ParameterizedTest
    @CsvSource({"33, 0.1", "69, 0.1", "85, 1"})
    void everyReferencePlan(String feeder, double gapPct) {
        for (String technology : List.of("SVC", "TCSC", "UPFC")) {
            assertMatches(feeder, technology, "fixed", gapPct);
            assertMatches(feeder, technology, "variable", gapPct);
        }
    }

    private static JsonNode leastLoss(int generators, int compensators) {
        return CommandRun.of(
                        "plan",
                        Prerequisites.shared("matpower/case33bw.m"),
                        "--close-ties",
                        "--objective",
                        "loss",
                        "--dg",
                        generators,
                        "--svc",
                        compensators,
                        "--time-limit",
                        PATIENT_SECONDS,
                        "--json")
                .json();
    }

    /** The thesis's losses are those of the relaxation, which is our bound. */
    @ParameterizedTest
    @CsvSource({"0, 0, 122.5, ''", "1, 0, 59.6, 29", "0, 1, 89.3, 30", "1, 1, 28.1, 30 29"})
    void theThesisLosses(int generators, int compensators, double relaxedKw, String sites) {
        JsonNode plan = leastLoss(generators, compensators);

        assertThat(plan.get("bound").asDouble()).isCloseTo(relaxedKw, within(0.05));
        assertThat(plan.get("loss_kw").asDouble()).isBetween(relaxedKw, relaxedKw + 1);
        assertThat(String.join(" ", buses(plan))).isEqualTo(sites);
    }

    @Test
    void threeGeneratorsBeatTheThesis() {
        JsonNode plan = leastLoss(3, 0);

        assertThat(plan.get("loss_kw").asDouble()).isCloseTo(41.91, within(0.005));
        assertThat(buses(plan)).containsExactly("8", "25", "32");
    }

    @Tag("long")
    @Test
    void theThesisLossesWithMoreDevices() {
        assertThat(leastLoss(0, 3).get("loss_kw").asDouble()).isBetween(84.8, 85.8);
        assertThat(leastLoss(2, 2).get("loss_kw").asDouble()).isBetween(13.4, 14.4);
    }
}
