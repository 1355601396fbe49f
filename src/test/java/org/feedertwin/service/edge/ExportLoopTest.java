package org.feedertwin.service.edge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A 10 kW inverter in full sun that takes a second to respond, under an export limit of 2 kW, with a meter that lags. */
class ExportLoopTest {
    private final ExportLoop loop = new ExportLoop(1, Duration.ofSeconds(1));

    /** The export in each second. */
    private double[] run(int lag, IntToDoubleFunction loadKw, IntPredicate metered, int sign) {
        double[] exportKw = new double[300];
        double producedKw = 0;
        for (int second = 0; second < exportKw.length; second++) {
            Instant time = Instant.EPOCH.plusSeconds(second);
            exportKw[second] = producedKw - loadKw.applyAsDouble(second);
            loop.produced("pv", time, producedKw, 10);
            if (metered.test(second)) {
                loop.imported(time, -sign * exportKw[Math.max(0, second - lag)]);
            }
            producedKw += 0.7 * (loop.limitKw("pv", 2, time) - producedKw);
        }
        return exportKw;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void itHoldsTheLimitWithinFifteenSecondsOfALoadDroppingAndComesToRest(int lag) {
        double[] exportKw = run(lag, second -> second < 150 ? 6 : 0.5, second -> true, 1);

        assertThat(exportKw[149]).isBetween(1.7, 2.0);
        assertThat(Arrays.stream(exportKw, 165, 300).max().orElseThrow()).isLessThanOrEqualTo(2.001);
        assertThat(exportKw[299]).isBetween(1.7, 2.0).isCloseTo(exportKw[250], within(1e-6));
    }

    @Test
    void aLostMeterMeansTheLimitAloneWhateverTheLoad() {
        assertThat(run(0, second -> 6, second -> second < 100, 1)[115] + 6).isBetween(1.9, 2.0);
    }

    @Test
    void aReversedMeterIsFoundAndNotUsed() {
        double[] exportKw = run(0, second -> second < 100 ? 6 : 0.5, second -> true, -1);

        assertThat(DoubleStream.of(exportKw).max().orElseThrow()).isLessThanOrEqualTo(2);
        assertThat(loop.imported(Instant.EPOCH.plusSeconds(300), 1.5)).isFalse();
    }
}
