package org.feedertwin.study.reactive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ForkJoinPool;
import org.feedertwin.network.Complex;
import org.feedertwin.study.Grids;
import org.feedertwin.study.grid.BrokenLimit;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.reactive.search.Swarm;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReactiveDispatchTest {
    private static final Swarm.Effort BRIEF = new Swarm.Effort(20, 40, Long.MAX_VALUE);

    private static final List<ReactiveControl> STEPPED = List.of(
            new ReactiveControl(ReactiveControl.Type.TAP, "3-5", new Range(0.9, 1.1), 0.05),
            new ReactiveControl(ReactiveControl.Type.TAP, "4-6", new Range(0.9, 1.1), 0.05),
            new ReactiveControl(ReactiveControl.Type.SHUNT, "6", new Range(-5, 17), 5));

    private static ReactiveDispatch everyControl(Grid grid, ReactiveObjective objective) {
        return new ReactiveDispatch(grid, ReactiveControl.allOf(grid), objective);
    }

    @Test
    void theLIndexOfOneLineIsItsDropOverTheLoadsVoltage() {
        Grid six = Grids.sixBus();
        GridBranch line = new GridBranch(
                "1-3", 0, 1, new Complex(0.03, 0.12), 0, null, Double.POSITIVE_INFINITY, Range.ANY, true);
        Grid two = new Grid(
                100,
                List.of(six.buses().get(0), six.buses().get(2)),
                List.of(line),
                six.units().subList(0, 1));

        ReactivePoint point = everyControl(two, ReactiveObjective.L_INDEX)
                .evaluate(List.of(1.0))
                .orElseThrow();

        double squaredVoltage = point.solved().voltagePu(1).absSquared();
        assertThat(point.lIndex())
                .isCloseTo(line.impedance().abs() * Math.hypot(0.7, 0.25) / squaredVoltage, within(1e-8));
        assertThat(point.deviationPu()).isCloseTo(1 - Math.sqrt(squaredVoltage), within(1e-12));
    }

    @ParameterizedTest
    @EnumSource(ReactiveObjective.class)
    void theSearchesScoreWhatThePowerFlowFinds(ReactiveObjective objective) {
        Grid grid = Grids.sixBus();
        List<ReactiveControl> controls = new ArrayList<>(ReactiveControl.allOf(grid));
        controls.add(STEPPED.get(2));
        SearchScores scores = new SearchScores(new ControlledGrid(grid, controls, objective));
        Random random = new Random(1);
        Set<Boolean> verdicts = new HashSet<>();
        for (int trial = 0; trial < 60; trial++) {
            double[] position = random.doubles(controls.size(), 0.4, 0.8).toArray();

            Swarm.Score score = scores.apply(position);

            ReactivePoint confirmed = scores.confirm(position).orElseThrow();
            assertThat(score.objective()).isCloseTo(confirmed.objective(), within(1e-4));
            assertThat(score.excess() == 0).isEqualTo(confirmed.isFeasible());
            verdicts.add(confirmed.isFeasible());
        }
        assertThat(verdicts).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource(ReactiveObjective.class)
    void noSearchBeatsSocpOnRandomGrids(ReactiveObjective objective) {
        for (long seed = 1; seed <= 4; seed++) {
            ReactiveDispatch dispatch = everyControl(Grids.random(seed, 4), objective);

            ReactivePoint optimum = dispatch.optimise().orElseThrow();

            ReactivePoint searched = dispatch.search(Swarm.Kind.HYBRID, BRIEF, seed, 1, share -> {})
                    .best()
                    .orElseThrow();
            assertThat(optimum.brokenLimits()).isEmpty();
            assertThat(searched.brokenLimits()).isEmpty();
            assertThat(optimum.objective()).isLessThan(searched.objective() * 1.001 + 1e-6);
        }
    }

    @ParameterizedTest
    @EnumSource(ReactiveObjective.class)
    void steppedControlsComeNearTheBestOfAllCombinations(ReactiveObjective objective) {
        var dispatch = new ReactiveDispatch(Grids.sixBus(), STEPPED, objective);
        List<Double> taps = List.of(0.9, 0.95, 1.0, 1.05, 1.1);
        List<ReactivePoint> all = new ArrayList<>();
        for (double shunt : new double[] {-5, 0, 5, 10, 15}) {
            taps.forEach(first -> taps.forEach(
                    second -> dispatch.evaluate(List.of(first, second, shunt)).ifPresent(all::add)));
        }
        ReactivePoint best = Collections.min(all, ReactivePoint.BEST_FIRST);

        ReactivePoint optimised = dispatch.optimise().orElseThrow();
        ReactivePoint searched = dispatch.search(Swarm.Kind.BEES, BRIEF, 1, 1, share -> {})
                .best()
                .orElseThrow();

        assertThat(List.of(optimised, searched)).allSatisfy(point -> {
            assertThat(point.brokenLimits()).isEmpty();
            assertThat(all).extracting(ReactivePoint::values).contains(point.values());
            assertThat(point.objective()).isCloseTo(best.objective(), withinPercentage(0.1));
        });
    }

    @Test
    void aRatingThatCannotBeKeptIsReported() {
        Grid grid = Grids.withLimits(Grids.sixBus(), 1, 0.5, Range.ANY);

        ReactivePoint point =
                everyControl(grid, ReactiveObjective.LOSS).optimise().orElseThrow();

        assertThat(point.brokenLimits().get(0).quantity()).isEqualTo(BrokenLimit.Quantity.LOADING);
    }

    @ParameterizedTest
    @EnumSource(Swarm.Kind.class)
    void aSearchIsTheSameOnAnyNumberOfThreads(Swarm.Kind kind) {
        ReactiveDispatch dispatch = everyControl(Grids.sixBus(), ReactiveObjective.LOSS);

        List<List<Double>> alone = settingsOfFourRuns(dispatch, kind, 1);

        assertThat(settingsOfFourRuns(dispatch, kind, 3)).isEqualTo(alone).doesNotHaveDuplicates();
    }

    private static List<List<Double>> settingsOfFourRuns(ReactiveDispatch dispatch, Swarm.Kind kind, int threads) {
        ForkJoinPool pool = new ForkJoinPool(threads);
        try {
            return pool.submit(() -> dispatch.search(kind, BRIEF, 7, 4, share -> {})).join().runs().stream()
                    .map(run -> Objects.requireNonNull(run.point()).values())
                    .toList();
        } finally {
            pool.shutdown();
        }
    }
}
