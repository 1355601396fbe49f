package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Gauge;
import org.feedertwin.flow.RatingPoint;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;
import org.jspecify.annotations.Nullable;

/** One side of one voltage's band, or one rating. Its excess is in per unit of voltage, and positive beyond it. */
record NetworkLimit(Violation.Kind kind, Gauge gauge) {

    /** Limits of one kind on one conductor, which the same errors threaten. */
    record Group(Violation.Kind kind, int conductor) {}

    /** A limit, and its excess in a power flow. */
    record Excess(NetworkLimit limit, double pu) {}

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NetworkLimit limit && kind == limit.kind && gauge.equals(limit.gauge);
    }

    /** The verifier looks limits up thousands of times a decision, and a gauge's number is enough to spread them. */
    @Override
    public int hashCode() {
        return 2 * gauge.id() + (kind == Violation.Kind.UNDERVOLTAGE ? 1 : 0);
    }

    boolean isVoltage() {
        return kind != Violation.Kind.OVERLOAD;
    }

    /** How the excess grows with the gauge's size. */
    double slope() {
        return switch (kind) {
            case OVERVOLTAGE -> 1;
            case UNDERVOLTAGE -> -1;
            case OVERLOAD -> Violation.PU_PER_LOADING;
        };
    }

    Excess excessIn(ScenarioFlow solved) {
        double size = solved.flow().phasor(gauge).abs();
        return new Excess(
                this,
                switch (kind) {
                    case OVERVOLTAGE -> size - ((VoltagePoint) gauge).maxPu();
                    case UNDERVOLTAGE -> ((VoltagePoint) gauge).minPu() - size;
                    case OVERLOAD -> (size / solved.scale - 1) * Violation.PU_PER_LOADING;
                });
    }

    Group group() {
        return new Group(
                kind,
                gauge instanceof VoltagePoint point
                        ? point.from()
                        : ((RatingPoint) gauge).node().number());
    }

    /** Such as "overvoltage at 899.b". */
    String describe() {
        return kind.describe(gauge instanceof VoltagePoint point ? point.name() : ((RatingPoint) gauge).name());
    }

    /** The worst limit of each kind in each zone, since those of a zone move together. */
    static Map<Group, List<Excess>> byGroup(ScenarioFlow solved) {
        FlowResult flow = solved.flow();
        List<VoltagePoint> voltages = flow.powerFlow().voltagePoints();
        List<RatingPoint> ratings = flow.powerFlow().ratingPoints();
        double[] sizes = flow.sizes();
        var over = new Zones(voltages.size());
        var under = new Zones(voltages.size());
        var loaded = new Zones(ratings.size());
        for (VoltagePoint point : voltages) {
            double pu = sizes[point.id()];
            over.offer(point.zone(), point.id(), pu - point.maxPu());
            under.offer(point.zone(), point.id(), point.minPu() - pu);
        }
        for (int k = 0; k < ratings.size(); k++) {
            RatingPoint point = ratings.get(k);
            loaded.offer(
                    point.zone() - voltages.size(),
                    k,
                    (sizes[point.id()] / solved.scale - 1) * Violation.PU_PER_LOADING);
        }
        Map<Group, List<Excess>> groups = new LinkedHashMap<>();
        over.sortInto(groups, Violation.Kind.OVERVOLTAGE, voltages);
        under.sortInto(groups, Violation.Kind.UNDERVOLTAGE, voltages);
        loaded.sortInto(groups, Violation.Kind.OVERLOAD, ratings);
        return groups;
    }

    /** For each zone, the worst limit so far. */
    private static final class Zones {
        /** Counted from one, so that zero is none. */
        private final int[] worst;

        private final double[] excesses;

        Zones(int count) {
            worst = new int[count];
            excesses = new double[count];
        }

        void offer(int zone, int place, double excess) {
            if (worst[zone] == 0 || excess > excesses[zone]) {
                worst[zone] = place + 1;
                excesses[zone] = excess;
            }
        }

        void sortInto(Map<Group, List<Excess>> groups, Violation.Kind kind, List<? extends Gauge> points) {
            for (int zone = 0; zone < worst.length; zone++) {
                if (worst[zone] > 0) {
                    var limit = new NetworkLimit(kind, points.get(worst[zone] - 1));
                    groups.computeIfAbsent(limit.group(), first -> new ArrayList<>())
                            .add(new Excess(limit, excesses[zone]));
                }
            }
        }
    }
}
