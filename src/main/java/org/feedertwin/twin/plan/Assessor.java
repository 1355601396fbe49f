package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.forecast.SunOutlook;
import org.feedertwin.twin.intake.Meters;

/**
 * Verifies orders by AC power flow, for one decision.
 *
 * <p>It solves the feeder with every inverter at its limit, with the sun at its dimmest, and with inverters barely awake,
 * when they give their reactive power and little else. Where regulators or capacitors act, it solves levels in between as
 * well. In each flow it takes the limits of every kind and phase from the nearest outwards, until the rest are further
 * away than any allowance so far could reach.
 */
final class Assessor {
    /** A limit is looked at while it is within this many times the largest allowance of its family. */
    private static final double REACH = 1.2;

    /** Orders that pass this many limits of one family have failed clearly enough. */
    private static final int ENOUGH_PASSED = 8;

    /** An exposure is kept while its phasor has turned by less than about ten degrees. */
    private static final double SAME_DIRECTION = 0.985;

    /** Where the sun is nearly sure to reach this level, the dimmest sky gets only that share of the allowance. */
    private static final double BRIGHT = 0.4;

    private static final double RARE_SHARE = 0.5;

    private record Key(boolean fullSky, Limit limit) {}

    private record Kept(Complex direction, Exposure exposure) {}

    private final Situation situation;
    private final Surroundings surroundings;
    private final Conditions conditions;
    private final List<Sky> skies;
    private final Map<Key, Kept> exposures = new HashMap<>();
    private final Map<Sky, Look> lastLooks = new HashMap<>();

    private record Look(Setpoints output, FlowResult flow) {}

    /** @param everySky false to look at the full sky alone */
    Assessor(Situation situation, Meters meters, boolean everySky) {
        this.situation = situation;
        surroundings = new Surroundings(situation, meters);
        conditions = situation.conditions().build();
        skies = everySky ? skies() : List.of(Sky.full(situation.devices()));
    }

    private List<Sky> skies() {
        List<Device> devices = situation.devices();
        SunOutlook sun = situation.sun();
        List<Sky> all = new ArrayList<>();
        all.add(Sky.full(devices));
        double share = Smoothing.toward(1, RARE_SHARE, Smoothing.clamp(sun.lowLevel() / BRIGHT, 0, 1));
        Sky dimmest = Sky.rare(devices, surroundings::lowKw, share);
        all.add(dimmest);
        IntToDoubleFunction wakeKw = i -> Device.WAKE_SHARE * devices.get(i).kva();
        IntPredicate mayWake = i -> !dimmest.isAwake(i) && sun.highKw(i) >= wakeKw.applyAsDouble(i);
        if (IntStream.range(0, devices.size()).anyMatch(mayWake)) {
            all.add(Sky.rare(devices, i -> mayWake.test(i) ? wakeKw.applyAsDouble(i) : surroundings.lowKw(i), share));
        }
        if (!situation.feeder().network().controls().isEmpty()) {
            all.add(Sky.of(devices, i -> (surroundings.lowKw(i) + sun.expectedKw(i)) / 2));
            all.add(Sky.of(devices, sun::expectedKw));
            all.add(Sky.of(devices, i -> (sun.expectedKw(i) + sun.highKw(i)) / 2));
        }
        return all;
    }

    Assessment assess(Setpoints orders) {
        List<Finding> findings = new ArrayList<>();
        Set<Setpoints> seen = new HashSet<>();
        FlowResult full = null;
        for (Sky sky : skies) {
            Setpoints output = sky.output(orders);
            // The full sky's findings are treated apart, so a lesser one is not dropped for being the same as it.
            if (!sky.isFull() && !seen.add(output)) {
                continue;
            }
            FlowResult flow = flow(sky, orders, output);
            if (!flow.converged()) {
                return new Assessment(orders, null, List.of());
            }
            full = sky.isFull() ? flow : full;
            examine(sky, orders, output, flow, findings);
        }
        return new Assessment(orders, full, findings);
    }

    private FlowResult flow(Sky sky, Setpoints orders, Setpoints output) {
        Look last = lastLooks.get(sky);
        if (last != null && last.output().equals(output)) {
            return last.flow();
        }
        FlowResult flow = sky.solve(situation.network(), conditions, orders, last == null ? null : last.flow());
        lastLooks.put(sky, new Look(output, flow));
        return flow;
    }

    private void examine(Sky sky, Setpoints orders, Setpoints output, FlowResult flow, List<Finding> findings) {
        Sensitivity sensitivity = null;
        for (Family family : Family.all(flow)) {
            double reach = Double.POSITIVE_INFINITY;
            double largest = 0;
            int passed = 0;
            while (passed < ENOUGH_PASSED && family.next(reach)) {
                Limit limit = family.limit();
                Complex direction = Sensitivity.unit(flow.phasor(limit.gauge()));
                Key key = new Key(sky.isFull(), limit);
                Kept kept = exposures.get(key);
                if (kept == null
                        || kept.direction().times(direction.conjugate()).re() < SAME_DIRECTION) {
                    sensitivity = sensitivity == null ? flow.sensitivity() : sensitivity;
                    kept = new Kept(
                            direction, new Exposure(situation, surroundings, limit, sensitivity.of(limit.gauge())));
                    exposures.put(key, kept);
                }
                Finding finding = Finding.of(sky, limit, kept.exposure(), orders, output, family.bare());
                findings.add(finding);
                passed += finding.excess() > 0 ? 1 : 0;
                largest = Math.max(largest, finding.allowance());
                reach = REACH * largest;
            }
        }
    }
}
