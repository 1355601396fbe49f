package org.feedertwin.study.opf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.study.Grids;
import org.feedertwin.study.grid.BrokenLimit;
import org.feedertwin.study.grid.Cost;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.grid.RatedQuantity;
import org.feedertwin.study.grid.SolvedGrid;
import org.feedertwin.study.opf.OptimalPowerFlow.Objective;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OptimalPowerFlowTest {
    private static final int RATED_LINE = 1;

    private static OpfResult cheapest(Grid grid, RatedQuantity rated) {
        return new OptimalPowerFlow(grid, Objective.COST, rated).solve();
    }

    private static OpfResult.Ac ac(OpfResult result) {
        return Objects.requireNonNull(result.ac());
    }

    private static OpfResult.Soc soc(OpfResult result) {
        return Objects.requireNonNull(result.soc());
    }

    private static double largestCurrent(SolvedGrid point, int branch) {
        GridBranch given = point.grid().branches().get(branch);
        ComplexMatrix y = given.admittance(given.tap());
        return IntStream.range(0, 2)
                .mapToDouble(end -> y.get(end, 0)
                        .times(point.voltagePu(given.from()))
                        .plus(y.get(end, 1).times(point.voltagePu(given.to())))
                        .abs())
                .max()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void noNearbyPowerFlowIsCheaperAndTheBoundIsBelow(long seed) {
        OpfResult result = cheapest(Grids.random(seed, 5), RatedQuantity.POWER);

        assertThat(result.status()).isEqualTo(OpfResult.Status.OPTIMAL);
        double optimum = ac(result).objective();
        assertThat(result.bound()).isBetween(0.9 * optimum, optimum * (1 + 1e-7));
        Random random = new Random(seed);
        List<Double> nearby = Stream.generate(() -> shaken(ac(result).point().grid(), random))
                .limit(40)
                .flatMap(grid -> SolvedGrid.confirm(grid).stream())
                .filter(OptimalPowerFlowTest::isStrictlyWithinLimits)
                .map(SolvedGrid::cost)
                .toList();
        assertThat(nearby).isNotEmpty().allMatch(cost -> cost > optimum * (1 - 1e-6));
    }

    private static Grid shaken(Grid grid, Random random) {
        return grid.withBuses(grid.buses().stream()
                        .map(bus -> bus.withVoltage(bus.voltagePu() + random.nextDouble(-0.003, 0.001), bus.angleRad()))
                        .toList())
                .withUnits(grid.units().stream()
                        .map(unit -> unit.withPower(
                                new Complex(Math.max(0, unit.power().re() + random.nextDouble(-0.01, 0.01)), 0)))
                        .toList());
    }

    private static boolean isStrictlyWithinLimits(SolvedGrid point) {
        return point.grid().buses().stream().allMatch(bus -> bus.limitsPu().excess(bus.voltagePu()) == 0)
                && point.grid().units().stream()
                        .allMatch(unit -> unit.capability()
                                                .p()
                                                .excess(unit.power().re())
                                        == 0
                                && unit.capability().q().excess(unit.power().im()) == 0);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void aRadialGridIsRecoveredDirectly(long seed) {
        OpfResult result = new OptimalPowerFlow(Grids.random(seed, 0), Objective.LOSS, RatedQuantity.POWER).solve();

        assertThat(ac(result).passes()).isZero();
        assertThat(result.gapPct().orElseThrow()).isLessThan(1e-3);
        assertThat(soc(result).gaps().activePu()).isLessThan(1e-6);
    }

    @Test
    void aRatingLimitsApparentPowerOrCurrentWithItsCharging() {
        Grid grid = Grids.sixBus();

        SolvedGrid byPower = ac(cheapest(grid, RatedQuantity.POWER)).point();
        SolvedGrid byCurrent = ac(cheapest(grid, RatedQuantity.CURRENT)).point();

        assertThat(largestCurrent(byCurrent, RATED_LINE)).isCloseTo(0.7, within(1e-5));
        assertThat(largestCurrent(byPower, RATED_LINE)).isLessThan(0.69);
        assertThat(byCurrent.brokenLimits(RatedQuantity.POWER))
                .extracting(BrokenLimit::at)
                .containsExactly("1-3");
        assertThat(byCurrent.cost()).isLessThan(byPower.cost());
    }

    @Test
    void aTransformersCurrentIsLimitedOnBothSidesOfItsTap() {
        int transformer = 5;
        Grid free = Grids.withLimits(Grids.sixBus(), RATED_LINE, Double.POSITIVE_INFINITY, Range.ANY);
        double rating =
                0.98 * largestCurrent(ac(cheapest(free, RatedQuantity.CURRENT)).point(), transformer);

        OpfResult result = cheapest(Grids.withLimits(free, transformer, rating, Range.ANY), RatedQuantity.CURRENT);

        assertThat(largestCurrent(ac(result).point(), transformer)).isCloseTo(rating, within(1e-5));
    }

    @Test
    void anAngleLimitBindsInEveryModel() {
        Grid free = Grids.withLimits(Grids.sixBus(), RATED_LINE, Double.POSITIVE_INFINITY, Range.ANY);
        OpfResult before = cheapest(free, RatedQuantity.POWER);

        OpfResult after = cheapest(
                Grids.withLimits(free, RATED_LINE, Double.POSITIVE_INFINITY, new Range(-0.06, 0.06)),
                RatedQuantity.POWER);

        SolvedGrid point = ac(after).point();
        assertThat(point.voltagePu(0).over(point.voltagePu(2)).radians()).isCloseTo(0.06, within(1e-6));
        assertThat(soc(after).objective()).isGreaterThan(soc(before).objective() + 1);
        assertThat(after.bound())
                .isBetween(Objects.requireNonNull(before.bound()) + 1, ac(after).objective());
    }

    private static double leastCost(Grid grid) {
        OpfResult result = cheapest(grid, RatedQuantity.POWER);
        assertThat(result.status()).isEqualTo(OpfResult.Status.OPTIMAL);
        return ac(result).objective();
    }

    /** Tangents a step h apart lie below a parabola a·x² by at most a·h²/4. */
    @Test
    void aPiecewiseLinearCostComesAsNearAsItsPiecesAllow() {
        Grid smooth = Grids.random(3, 2);
        double step = 0.1;
        Grid kinked = smooth.withUnits(smooth.units().stream()
                .map(unit -> {
                    double a = unit.activeCost().quadratic();
                    double slope = unit.activeCost().pieces().get(0).slope();
                    List<Cost.Piece> tangents = IntStream.rangeClosed(0, 30)
                            .mapToObj(k -> new Cost.Piece(slope + 2 * a * k * step, -a * k * k * step * step))
                            .toList();
                    return new GridUnit(
                            unit.name(),
                            unit.bus(),
                            unit.power(),
                            true,
                            unit.capability(),
                            new Cost(0, tangents),
                            Cost.FREE);
                })
                .toList());
        double most = smooth.units().stream()
                .mapToDouble(unit -> unit.activeCost().quadratic() * step * step / 4)
                .sum();

        assertThat(leastCost(smooth) - leastCost(kinked)).isBetween(0.0, most);
    }

    @Test
    void twoIslandsCostWhatEachDoesAlone() {
        Grid one = Grids.random(1, 2);
        Grid other = Grids.random(2, 1);

        assertThat(leastCost(Grids.beside(one, other))).isCloseTo(leastCost(one) + leastCost(other), within(0.01));
    }

    @Test
    void aCapabilityCurveCutsTheCorner() {
        Grid grid = Grids.sixBus();
        GridUnit second = grid.units().get(1);
        var cut = new GridUnit.Capability(
                second.capability().p(), second.capability().q(), List.of(new GridUnit.Cut(1, 1, 1.1)));

        OpfResult result =
                cheapest(grid.withUnits(List.of(grid.units().get(0), second.withCapability(cut))), RatedQuantity.POWER);

        Complex power = ac(result).point().grid().units().get(1).power();
        assertThat(result.status()).isEqualTo(OpfResult.Status.OPTIMAL);
        assertThat(power.re() + power.im()).isCloseTo(1.1, within(1e-5));
    }

    @Test
    void tooMuchLoadIsProvenInfeasibleAndTheNearestPointIsGiven() {
        OpfResult result = cheapest(Grids.sixBus().withLoadsScaled(1.6), RatedQuantity.POWER);

        assertThat(result.status()).isEqualTo(OpfResult.Status.INFEASIBLE);
        assertThat(result.bound()).isNull();
        assertThat(result.gapPct()).isEmpty();
        assertThat(ac(result).brokenLimits()).extracting(BrokenLimit::at).contains("1-3");
    }

    @Test
    void addedLoadMakesTheModelTightAtTheSameCost() {
        Grid free = Grids.withLimits(Grids.sixBus(), RATED_LINE, Double.POSITIVE_INFINITY, Range.ANY);
        // The load is less than the generators' minimum outputs, so the model burns the rest.
        Grid light = free.withLoadsScaled(0.1);
        var study = new OptimalPowerFlow(light, Objective.COST, RatedQuantity.CURRENT);
        OpfResult.Soc loose = soc(study.solve());
        assertThat(loose.gaps().activePu()).isGreaterThan(1e-3);

        Tightening tight = study.tightening().orElseThrow();

        assertThat(tight.addedLoadPu()).allMatch(load -> load.re() >= 0 && load.im() >= 0);
        assertThat(tight.gaps().reactivePu()).isLessThan(1e-8);
        Grid loaded = light.withBuses(IntStream.range(0, 6)
                .mapToObj(bus -> {
                    GridBus old = light.buses().get(bus);
                    return old.withLoad(old.load().plus(tight.addedLoadPu().get(bus)));
                })
                .toList());
        var again = new OptimalPowerFlow(loaded, Objective.COST, RatedQuantity.CURRENT);
        assertThat(soc(again.solve()).objective()).isCloseTo(loose.objective(), withinPercentage(1e-3));
        assertThat(again.tightening().orElseThrow().totalPu().abs())
                .isLessThan(0.02 * tight.totalPu().abs());
    }
}
