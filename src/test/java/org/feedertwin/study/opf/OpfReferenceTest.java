package org.feedertwin.study.opf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Objects;
import org.feedertwin.format.table.Row;
import org.feedertwin.study.Grids;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.RatedQuantity;
import org.feedertwin.study.opf.OptimalPowerFlow.Objective;
import org.feedertwin.testing.ReferenceTable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Against MATPOWER's optima and the values that Yuan and Paolone publish. */
class OpfReferenceTest {
    private static OpfResult solved(Grid grid, Objective objective) {
        OpfResult result = new OptimalPowerFlow(grid, objective, RatedQuantity.POWER).solve();
        assertThat(result.status()).isEqualTo(OpfResult.Status.OPTIMAL);
        return result;
    }

    private static double objective(OpfResult result) {
        return Objects.requireNonNull(result.ac()).objective();
    }

    private static double socObjective(OpfResult result) {
        return Objects.requireNonNull(result.soc()).objective();
    }

    private static void assertAgrees(String name, double socPercent) {
        Row expected = ReferenceTable.matpower(name);
        Grid grid = Grids.shared("matpower/" + name, true);

        OpfResult cheapest = solved(grid, Objective.COST);
        OpfResult leastLoss = solved(grid, Objective.LOSS);

        assertThat(objective(cheapest)).isCloseTo(expected.number("ac_opf_cost"), withinPercentage(0.001));
        assertThat(objective(leastLoss)).isCloseTo(expected.number("ac_opf_least_loss_mw"), withinPercentage(0.01));
        assertThat(leastLoss.bound()).isLessThan(objective(leastLoss) + 1e-6);
        if (expected.has("published_soc_cost")) {
            assertThat(cheapest.bound())
                    .isCloseTo(expected.number("published_relaxation_cost"), withinPercentage(0.01));
            assertThat(socObjective(cheapest))
                    .isCloseTo(expected.number("published_soc_cost"), withinPercentage(socPercent));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "case9",
                "case14",
                "case30",
                "case33bw",
                "case57",
                "case69",
                "case118",
                "case_ACTIVSg200",
                "case300"
            })
    void agreesUpTo300Buses(String name) {
        assertAgrees(name, 0.01);
    }

    @Tag("long")
    @ParameterizedTest
    @CsvSource({"case_ACTIVSg500, 0.01", "case1354pegase, 0.01", "case2383wp, 1", "case2869pegase, 0.01"})
    void agreesOnTheLargeCases(String name, double socPercent) {
        assertAgrees(name, socPercent);
    }

    @ParameterizedTest
    @ValueSource(strings = {"case9", "case14", "case30", "case57", "case118", "case300"})
    void agreesAtLightLoadOnThePapersTerms(String name) {
        Grid grid = Grids.shared("matpower/" + name, true).withAbsoluteLoads().withoutMinimumOutputs();
        for (int percent : new int[] {10, 40}) {
            double published = ReferenceTable.matpower(name).number("published_soc_cost_at_" + percent + "pct_load");

            OpfResult result = solved(grid.withLoadsScaled(percent / 100.0), Objective.COST);

            assertThat(socObjective(result)).isCloseTo(published, withinPercentage(0.02));
        }
    }

    @Test
    void thePublishedCostOfCase9AtATenthIsBelowThatOfItsMinimumOutputs() {
        double atMinimum = Grids.shared("matpower/case9", true).units().stream()
                .mapToDouble(unit -> unit.activeCost().at(unit.capability().p().min()))
                .sum();

        assertThat(atMinimum)
                .isCloseTo(1188.75, within(1e-9))
                .isGreaterThan(ReferenceTable.matpower("case9").number("published_soc_cost_at_10pct_load"));
    }
}
