package org.feedertwin.conic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConeSolverTest {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    private final ProgramBuilder program = new ProgramBuilder();
    private final int x = program.variable();
    private final int y = program.variable();

    private ConeSolution solved() {
        ConeSolution solution = new ConeSolver().solve(program.build());
        assertThat(solution.status()).isEqualTo(ConeStatus.SOLVED);
        assertThat(solution.dualObjective())
                .isCloseTo(solution.objective(), within(1e-6 * (1 + Math.abs(solution.objective()))));
        return solution;
    }

    @Test
    void aMultiplierIsWhatLooseningItsConstraintIsWorth() {
        program.cost(Affine.of(x, 2).plus(y, 3).plus(10));
        Constraint demand = program.equal(new int[] {x, y}, new double[] {1, 1}, 5);
        Constraint capacity = program.atMost(Affine.of(x), 4);
        Constraint slack = program.atLeast(Affine.of(y), 0);
        ConeSolution solution = solved();
        assertThat(solution.values()).containsExactly(new double[] {4, 1}, within(1e-7));
        assertThat(solution.objective()).isCloseTo(21, within(1e-6));
        assertThat(solution.dual(demand)).isCloseTo(-3, within(1e-6));
        assertThat(solution.dual(capacity)).isCloseTo(1, within(1e-6));
        assertThat(solution.dual(slack)).isCloseTo(0, within(1e-6));
    }

    @Test
    void projectsOntoADisc() {
        program.square(1, Affine.of(x).plus(-6));
        program.square(1, Affine.of(y).plus(-8));
        Constraint disc = program.cone(Affine.constant(5), Affine.of(x), Affine.of(y));
        ConeSolution solution = solved();
        assertThat(solution.values()).containsExactly(new double[] {3, 4}, within(1e-4));
        assertThat(solution.objective()).isCloseTo(25, within(1e-6));
        assertThat(solution.dual(disc)).isCloseTo(10, within(1e-3));
        assertThat(solution.dual(disc, 2)).isCloseTo(-8, within(1e-3));
    }

    @Test
    void aRotatedConeBoundsSquaresByAProduct() {
        program.cost(Affine.of(x).plus(y, 4));
        program.rotatedCone(Affine.of(x), Affine.of(y), Affine.constant(3), Affine.constant(4));
        assertThat(solved().objective()).isCloseTo(20, within(1e-6));
    }

    @Test
    void aDenseBlockIsHalfOfXPX() {
        program.quadratic(new int[] {y, x}, new double[][] {{4}, {1, 2}});
        program.cost(Affine.of(x, -4).plus(y, -9));
        assertThat(solved().values()).containsExactly(new double[] {1, 2}, within(1e-7));
    }

    @Test
    void repeatedTermsAddUp() {
        program.square(2, Affine.of(x).plus(y, 1).plus(x, 2).plus(-1));
        assertThat(program.build().objectiveAt(new double[] {1, 2})).isCloseTo(32, within(1e-12));
        program.equal(Affine.of(y).plus(y, 1), 8);
        assertThat(solved().value(x)).isCloseTo(-1, within(1e-6));
    }

    @Test
    void survivesRedundantEqualitiesAFixedVariableAndAnUnusedOne() {
        program.variable(-INFINITY, INFINITY);
        program.bound(y, 2, 2);
        program.equal(Affine.of(x).plus(y, 1), 3);
        program.equal(Affine.of(x, 2).plus(y, 2), 6);
        program.atMost(new Affine(), 1);
        program.cost(x, 1);
        assertThat(solved().objective()).isCloseTo(1, within(1e-7));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e3, 1e6, 1e9, 1e12, 1e20})
    void aHugeBoundCostsNoAccuracy(double bound) {
        program.bound(x, -bound, bound);
        program.bound(y, -bound, bound);
        program.cone(Affine.constant(1), Affine.of(x), Affine.of(y));
        program.cost(Affine.of(x, 3).plus(y, 4));
        assertThat(solved().objective()).isCloseTo(-5, within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-9, 1e-5, 1, 1e5, 1e9})
    void theToleranceIsRelativeAboveOneAndAbsoluteBelow(double radius) {
        program.cone(Affine.constant(radius), Affine.of(x), Affine.of(y));
        program.cost(Affine.of(x, 3).plus(y, 4));
        assertThat(solved().objective()).isCloseTo(-5 * radius, within(1e-7 * Math.max(1, radius)));
    }

    @Test
    void aHighPenaltyDoesNotHideTheRestOfTheCost() {
        int excess = program.variable(0, INFINITY);
        program.cost(excess, 1e8);
        program.square(1, Affine.of(x).plus(-2));
        program.square(1, Affine.of(y).plus(-2));
        program.atMost(Affine.of(x).plus(y, 1).plus(excess, -1), 2);
        assertThat(solved().objective()).isCloseTo(2, within(1e-6));
    }

    @Test
    void anEmptyProgramIsSolved() {
        assertThat(new ConeSolver().solve(new ProgramBuilder().build()).status())
                .isEqualTo(ConeStatus.SOLVED);
    }

    @Test
    void crossedBoundsAreInfeasibleAndAFreeCostIsUnbounded() {
        program.cost(y, 1);
        assertThat(new ConeSolver().solve(program.build()).status()).isEqualTo(ConeStatus.UNBOUNDED);
        program.bound(y, 1, 0);
        assertThat(new ConeSolver().solve(program.build()).status()).isEqualTo(ConeStatus.INFEASIBLE);
    }

    @Test
    void saysWhichLimitStoppedIt() {
        ConeProgram hard = new RandomPrograms(1, 30, 0.2, 0).solvable().program();
        ConeSolution stopped = new ConeSolver(ConeSettings.DEFAULT.withMaxIterations(2)).solve(hard);
        assertThat(stopped.status()).isEqualTo(ConeStatus.ITERATION_LIMIT);
        assertThat(stopped.iterations()).isEqualTo(2);
        assertThat(stopped.isSolved()).isFalse();
        assertThat(new ConeSolver(ConeSettings.DEFAULT.withTimeLimit(Duration.ZERO))
                        .solve(hard)
                        .status())
                .isEqualTo(ConeStatus.OUT_OF_TIME);
        ConeSolution near = new ConeSolver(ConeSettings.DEFAULT.withTolerance(1e-30)).solve(hard);
        assertThat(near.status()).isEqualTo(ConeStatus.NEARLY_SOLVED);
        assertThat(Optimality.error(hard, near)).isLessThan(1e-7);
    }

    @Test
    void analysesAPatternOnlyOnce() {
        ConeSolver solver = new ConeSolver();
        IntFunction<ConeProgram> withSlope = slope -> {
            ProgramBuilder builder = new ProgramBuilder();
            builder.atMost(Affine.of(builder.variable(), slope), 1);
            return builder.build();
        };
        KktPattern first = solver.patternOf(withSlope.apply(1));
        assertThat(solver.patternOf(program.build())).isNotSameAs(first);
        assertThat(solver.patternOf(withSlope.apply(0))).isSameAs(first);
    }

    @Test
    void aBuiltProgramDoesNotChangeWithItsBuilder() {
        program.cost(x, 1);
        Constraint cone = program.cone(Affine.of(x), Affine.constant(1));
        ConeProgram before = program.build();
        program.equal(Affine.of(y), 0);
        assertThat(solved().dual(cone)).isCloseTo(1, within(1e-6));
        assertThat(before.rows()).isEqualTo(2);
    }

    @Test
    void refusesWhatNoProgramCanHold() {
        assertThatThrownBy(() -> program.cost(x, Double.NaN)).hasMessageContaining("NaN");
        assertThatThrownBy(() -> program.atMost(Affine.of(7), 1)).hasMessageContaining("no variable 7");
        assertThatThrownBy(() -> program.square(-1, Affine.of(x))).hasMessageContaining("not convex");
    }
}
