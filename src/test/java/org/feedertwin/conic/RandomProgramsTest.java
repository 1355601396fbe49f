package org.feedertwin.conic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RandomProgramsTest {
    private final ConeSolver solver = new ConeSolver();

    @ParameterizedTest
    @CsvSource({"200, 30, 0.2", "12, 70, 1.0", "6, 400, 0.004"})
    void meetsTheOptimalityConditions(int programs, int variables, double density) {
        for (int seed = 0; seed < programs; seed++) {
            RandomPrograms.Known known = new RandomPrograms(seed, variables - seed % variables, density, 0).solvable();
            ConeSolution solution = solver.solve(known.program());
            assertThat(solution.status()).as("seed %d", seed).isEqualTo(ConeStatus.SOLVED);
            assertThat(Optimality.error(known.program(), solution))
                    .as("seed %d", seed)
                    .isLessThan(1e-6);
            assertThat(objectiveError(known, solution)).as("seed %d", seed).isLessThan(1e-6);
            assertThat(solution.iterations()).as("seed %d", seed).isLessThan(20);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4})
    void findsTheOptimumHoweverRowsColumnsAndCostAreScaled(int decades) {
        for (int seed = 0; seed < 100; seed++) {
            RandomPrograms.Known known = new RandomPrograms(seed, 1 + seed % 30, 0.2, decades).solvable();
            ConeSolution solution = solver.solve(known.program());
            assertThat(solution.isSolved()).as("seed %d: %s", seed, solution).isTrue();
            assertThat(objectiveError(known, solution)).as("seed %d", seed).isLessThan(1e-5);
        }
    }

    /** Here an objective can be 1e-6 in all, so the tolerance's floor of 1 shows. */
    @Test
    void solvesProgramsWhoseCoefficientsSpan24Decades() {
        for (int seed = 0; seed < 100; seed++) {
            RandomPrograms.Known known = new RandomPrograms(seed, 1 + seed % 30, 0.2, 6).solvable();
            ConeSolution solution = solver.solve(known.program());
            assertThat(solution.isSolved()).as("seed %d: %s", seed, solution).isTrue();
            assertThat(objectiveError(known, solution) * Math.min(1, known.objectiveUnit()))
                    .as("seed %d", seed)
                    .isLessThan(1e-5);
        }
    }

    @Test
    void provesInfeasibility() {
        for (int seed = 0; seed < 100; seed++) {
            ConeProgram program = new RandomPrograms(seed, 1 + seed % 30, 0.2, 0).infeasible();
            ConeSolution solution = solver.solve(program);
            assertThat(solution.status()).as("seed %d", seed).isEqualTo(ConeStatus.INFEASIBLE);
            assertThat(Optimality.infeasibilityError(program, solution.duals()))
                    .as("seed %d", seed)
                    .isLessThan(1e-6);
            assertThat(solution.objective()).isEqualTo(Double.POSITIVE_INFINITY);
            assertThat(solution.iterations()).as("seed %d", seed).isLessThan(30);
        }
    }

    @Test
    void provesUnboundedness() {
        for (int seed = 0; seed < 100; seed++) {
            ConeProgram program = new RandomPrograms(seed, 2 + seed % 30, 0.2, 0).unbounded();
            ConeSolution solution = solver.solve(program);
            assertThat(solution.status()).as("seed %d", seed).isEqualTo(ConeStatus.UNBOUNDED);
            assertThat(Optimality.rayError(program, solution.values()))
                    .as("seed %d", seed)
                    .isLessThan(1e-6);
            assertThat(solution.objective()).isEqualTo(Double.NEGATIVE_INFINITY);
            assertThat(solution.iterations()).as("seed %d", seed).isLessThan(30);
        }
    }

    @Test
    void tellsInfeasibleFromUnboundedWhenBadlyScaled() {
        for (int seed = 0; seed < 100; seed++) {
            int variables = 2 + seed % 30;
            assertThat(solver.solve(new RandomPrograms(seed, variables, 0.2, 3).infeasible())
                            .status())
                    .as("seed %d", seed)
                    .isEqualTo(ConeStatus.INFEASIBLE);
            assertThat(solver.solve(new RandomPrograms(seed, variables, 0.2, 3).unbounded())
                            .status())
                    .as("seed %d", seed)
                    .isEqualTo(ConeStatus.UNBOUNDED);
        }
    }

    @Test
    void givesTheSameBitsWhateverCameBeforeAndOnAnyThread() {
        List<ConeProgram> programs = IntStream.range(0, 40)
                .mapToObj(k -> new RandomPrograms(k % 6, 25, 0.3, 1).solvable().program())
                .toList();
        List<ConeSolution> shared = programs.parallelStream().map(solver::solve).toList();
        for (int k = 0; k < programs.size(); k++) {
            assertThat(shared.get(k).values())
                    .isEqualTo(new ConeSolver().solve(programs.get(k)).values());
        }
    }

    private static double objectiveError(RandomPrograms.Known known, ConeSolution solution) {
        return Math.abs(solution.objective() - known.objective())
                / (known.objectiveUnit()
                        + Math.abs(known.objective())
                        + Math.abs(known.program().constant()));
    }
}
