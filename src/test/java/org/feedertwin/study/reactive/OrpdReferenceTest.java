package org.feedertwin.study.reactive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.feedertwin.format.matpower.ControlsReader;
import org.feedertwin.study.Grids;
import org.feedertwin.study.grid.BrokenLimit;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.reactive.search.Swarm;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.ReferenceTable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against the ABC-SSA thesis and the best-known values. */
class OrpdReferenceTest {
    private static Grid grid(String name) {
        return Grids.shared((name.startsWith("case") ? "matpower/" : "orpd/") + name, false);
    }

    private static ControlsReader.Controls controls(String name, @Nullable String column) {
        return ControlsReader.read(Prerequisites.shared("orpd/" + name + "-controls.csv"), grid(name), column);
    }

    private static ReactiveDispatch dispatch(String name, String objective) {
        return new ReactiveDispatch(
                grid(name),
                controls(name, null).controls(),
                ReactiveObjective.valueOf(objective.toUpperCase(Locale.ROOT).replace('-', '_')));
    }

    private static double reference(String name, String objective, String column) {
        return ReferenceTable.rows("orpd/best-known.csv", "case").stream()
                .filter(row ->
                        row.text("case").equals(name) && row.text("objective").equals(objective))
                .findFirst()
                .orElseThrow()
                .number(column);
    }

    @ParameterizedTest
    @CsvSource({"orpd30, true", "orpd57, false", "orpd118, true"})
    void theThesisVectorsGiveTheirRecomputedValues(String name, boolean feasible) {
        ReactivePoint point = dispatch(name, "loss")
                .evaluate(controls(name, "thesis").settings())
                .orElseThrow();

        assertThat(point.lossMw()).isCloseTo(reference(name, "loss", "thesis_vector_recomputed"), within(1e-6));
        assertThat(point.deviationPu())
                .isCloseTo(reference(name, "deviation", "thesis_vector_recomputed"), within(1e-6));
        assertThat(point.lIndex()).isCloseTo(reference(name, "l-index", "thesis_vector_recomputed"), within(1e-6));
        assertThat(point.brokenLimits()).extracting(BrokenLimit::at).isEqualTo(feasible ? List.of() : List.of("45"));
    }

    @ParameterizedTest
    @CsvSource({
        "orpd30, loss", "orpd30, deviation", "orpd30, l-index",
        "orpd57, loss", "orpd57, deviation", "orpd57, l-index",
        "orpd118, loss", "orpd118, deviation", "orpd118, l-index",
        "case300, loss"
    })
    void socpReachesTheBestKnown(String name, String objective) {
        ReactivePoint point = dispatch(name, objective).optimise().orElseThrow();

        assertThat(point.brokenLimits()).isEmpty();
        assertThat(point.objective())
                .isCloseTo(
                        reference(name, objective, "best_known"),
                        withinPercentage(objective.equals("loss") ? 0.01 : 0.2));
    }

    private static void assertHybridIsNearTheThesis(String name, int runs, double percent) {
        ReactiveDispatch dispatch = dispatch(name, "loss");

        ReactivePoint best = dispatch.search(Swarm.Kind.HYBRID, dispatch.usualEffort(), 1, runs, share -> {})
                .best()
                .orElseThrow();

        assertThat(best.brokenLimits()).isEmpty();
        assertThat(best.lossMw()).isCloseTo(reference(name, "loss", "thesis_abc_ssa"), withinPercentage(percent));
    }

    /** Wild settings on this case lead Newton's method to collapsed solutions, which the next solve must not inherit. */
    @Test
    void aSearchesPowerFlowDoesNotDependOnTheSettingsBefore() {
        List<ReactiveControl> controls = controls("case300", null).controls();
        var controlled = new ControlledGrid(grid("case300").energised(), controls, ReactiveObjective.LOSS);
        SearchFlow used = new SearchFlow(controlled);
        Random random = new Random(1);
        int compared = 0;
        for (int trial = 0; trial < 150; trial++) {
            double[] settings = controls.stream()
                    .mapToDouble(control -> random.nextDouble(
                            control.range().min(), control.range().max()))
                    .toArray();
            SearchFlow fresh = new SearchFlow(controlled);
            boolean solved = used.solve(settings);
            if (fresh.solve(settings)) {
                assertThat(solved).isTrue();
                assertThat(used.lossPu()).isCloseTo(fresh.lossPu(), within(1e-4));
                compared++;
            }
        }
        assertThat(compared).isGreaterThan(100);
    }

    @Test
    void aFewHybridRunsComeNearTheThesis() {
        assertHybridIsNearTheThesis("orpd30", 3, 1);
    }

    @Tag("long")
    @ParameterizedTest
    @CsvSource({"orpd30, 1", "orpd57, 3"})
    void thirtyHybridRunsComeNearTheThesis(String name, double percent) {
        assertHybridIsNearTheThesis(name, 30, percent);
    }

    @Test
    void stepsCostLittleOnThe57BusCase() {
        List<ReactiveControl> stepped = controls("orpd57", null).controls().stream()
                .map(control -> new ReactiveControl(
                        control.type(),
                        control.at(),
                        control.range(),
                        switch (control.type()) {
                            case VOLTAGE -> 0;
                            case TAP -> 0.0125;
                            case SHUNT -> 1;
                        }))
                .toList();

        ReactivePoint point = new ReactiveDispatch(grid("orpd57"), stepped, ReactiveObjective.LOSS)
                .optimise()
                .orElseThrow();

        assertThat(point.brokenLimits()).isEmpty();
        assertThat(point.lossMw()).isCloseTo(reference("orpd57", "loss", "best_known"), withinPercentage(0.3));
        assertThat(point.values().subList(7, 22))
                .allMatch(tap -> Math.abs(Math.IEEEremainder(tap - 0.9, 0.0125)) < 1e-12);
    }
}
