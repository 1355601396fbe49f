package org.feedertwin.study.reactive.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.DoubleAdder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SwarmTest {
    /** One more than the squared distance from the origin, with x + y at least 1: the optimum is (0.5, 0.5, 0). */
    private static Swarm.Score bowl(double[] x) {
        return new Swarm.Score(1 + x[0] * x[0] + x[1] * x[1] + x[2] * x[2], Math.max(0, 1 - x[0] - x[1]));
    }

    @ParameterizedTest
    @EnumSource(Swarm.Kind.class)
    void findsAConstrainedOptimumInExactlyItsEvaluations(Swarm.Kind kind) {
        AtomicInteger calls = new AtomicInteger();
        DoubleAdder progress = new DoubleAdder();
        Swarm swarm = new Swarm(
                3,
                x -> {
                    calls.incrementAndGet();
                    return bowl(x);
                },
                new Swarm.Effort(30, Integer.MAX_VALUE, 5003),
                new SplittableRandom(1));

        Swarm.Score found = bowl(swarm.run(kind, progress::add));

        assertThat(found.excess()).isZero();
        assertThat(found.objective()).isCloseTo(1.5, within(0.005));
        assertThat(calls).hasValue(5003);
        assertThat(progress.sum()).isCloseTo(1, within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(Swarm.Kind.class)
    void givesTheLeastViolationWhereNothingKeepsTheLimits(Swarm.Kind kind) {
        Swarm swarm = new Swarm(
                2,
                x -> x[1] > 0.5 ? Swarm.Score.WORST : new Swarm.Score(1 + x[0], 2 - x[0]),
                new Swarm.Effort(10, 60, Long.MAX_VALUE),
                new SplittableRandom(1));

        double[] found = swarm.run(kind, share -> {});

        assertThat(found[0]).isCloseTo(1, within(1e-3));
        assertThat(found[1]).isLessThanOrEqualTo(0.5);
    }
}
