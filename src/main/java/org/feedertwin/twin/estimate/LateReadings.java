package org.feedertwin.twin.estimate;

import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.feedertwin.twin.forecast.DemandMemory;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.PastInterval;

/**
 * Learns from readings that came after their interval was decided. Each such interval is estimated again with all that is now
 * known of it. What changes slowly is kept: the late loads' profiles, the phases, the impedance and the meters' biases. What
 * describes the present, such as the source and the sun, is not.
 */
public final class LateReadings {
    private final Estimator estimator;
    private final Meters meters;
    private final DemandModel demand;

    public LateReadings(Estimator estimator, Meters meters, DemandModel demand) {
        this.estimator = estimator;
        this.meters = meters;
        this.demand = demand;
    }

    public Memory learn(Memory present, List<PastInterval> past) {
        Memory then = present;
        DemandMemory profiled = present.demand();
        for (PastInterval interval : past) {
            Estimator.Estimate estimate = interval.late().isEmpty()
                    ? null
                    : estimator.estimate(then, interval.whole(), List.of()).orElse(null);
            if (estimate != null) {
                then = estimate.memory();
                profiled = demand.learnLate(profiled, interval.start(), lateLoadsKw(interval, estimate));
            }
        }
        if (then.equals(present)) {
            return present;
        }
        // What was learnt of the guess at the unmetered loads does not hold for the profiles that replace it.
        boolean firstProfiles = present.demand().profiles().loads().isEmpty()
                && !profiled.profiles().loads().isEmpty();
        Calibration now = present.calibration();
        var calibration = new Calibration(
                now.source(),
                then.calibration().impedance(),
                firstProfiles ? 0 : now.unmetered(),
                now.covariance(),
                now.sourceStep(),
                now.worstSourceStep(),
                now.highestSource(),
                then.calibration().biases(),
                now.jump());
        return new Memory(
                present.reviewed(),
                present.sun(),
                profiled,
                calibration,
                present.obedience(),
                present.switching(),
                present.interrupted(),
                present.records()
                        .learnt(
                                present.records().fallbackBasis(),
                                then.records().phases(),
                                then.records().meters()));
    }

    private SortedMap<String, Double> lateLoadsKw(PastInterval interval, Estimator.Estimate estimate) {
        SortedMap<String, Double> kw = new TreeMap<>();
        interval.late().stream()
                .map(tally -> meters.named(tally.meter()))
                .filter(Objects::nonNull)
                .map(meters::behind)
                .filter(meter -> meter.kind() == Meter.Kind.LOAD)
                .forEach(load -> kw.put(load.key(), estimate.kw().get(load.index())));
        return kw;
    }
}
