package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;

/** Adds up the steps of one interval into its result. */
final class IntervalMeans {

    final LimitMeans limits;
    private final double[] availableKw;
    private final double[] wantedKw;
    private final double[] kw;
    private final double[] kvar;

    IntervalMeans(PowerFlow network) {
        limits = new LimitMeans(network);
        int count = network.feeder().devices().size();
        availableKw = new double[count];
        wantedKw = new double[count];
        kw = new double[count];
        kvar = new double[count];
    }

    /** @param share of the interval */
    void add(Conditions conditions, Circuit.Settled settled, LimitMeans.Sample sample, double share) {
        limits.add(sample, share);
        for (int d = 0; d < kw.length; d++) {
            Injection injection = settled.injection(d);
            availableKw[d] += share * conditions.availableKw(d);
            wantedKw[d] += share * conditions.drawKw(d);
            kw[d] += share * injection.pKw();
            kvar[d] += share * injection.qKvar();
        }
    }

    IntervalResult result(
            Instant start, Circuit circuit, IntFunction<Order> orders, List<IntervalResult.Window> windows) {
        return new IntervalResult(
                start,
                limits.state(),
                IntStream.range(0, kw.length)
                        .mapToObj(d -> new IntervalResult.DeviceResult(
                                availableKw[d], kw[d], kvar[d], orders.apply(d), wantedKw[d], circuit.storedKwh(d)))
                        .toList(),
                windows,
                circuit.takeOperations(),
                List.of());
    }
}
