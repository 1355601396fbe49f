package org.feedertwin.conic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ConeSolverTest {
    @Test
    void findsTheKnownOptimumOfRandomPrograms() {
        for (int seed = 0; seed < 200; seed++) {
            RandomPrograms.Known known = RandomPrograms.solvable(seed, 1 + seed % 40, 0.2, 0);
            ConeSolution solution = new ConeSolver().solve(known.program());
            assertThat(solution.status()).as("seed %d", seed).isEqualTo(ConeStatus.SOLVED);
            assertThat(solution.objective()).as("seed %d", seed).isCloseTo(known.objective(), within(1e-5));
        }
    }
}
