package org.feedertwin.twin.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Gauge;
import org.feedertwin.flow.RatingPoint;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;

/** The limits of one kind on one conductor in one power flow: the worst of each zone, handed out from the nearest. */
final class Family {
    private final Violation.Kind kind;
    private Gauge[] gauges = new Gauge[16];
    private double[] excesses = new double[16];
    private int size;

    private Family(Violation.Kind kind) {
        this.kind = kind;
    }

    static List<Family> all(FlowResult flow) {
        List<VoltagePoint> voltages = flow.powerFlow().voltagePoints();
        List<RatingPoint> ratings = flow.powerFlow().ratingPoints();
        Zones over = new Zones(voltages.size());
        Zones under = new Zones(voltages.size());
        Zones loaded = new Zones(ratings.size());
        for (int k = 0; k < voltages.size(); k++) {
            VoltagePoint point = voltages.get(k);
            double pu = flow.voltagePu(point);
            over.offer(point.zone(), k, pu - point.maxPu());
            under.offer(point.zone(), k, point.minPu() - pu);
        }
        for (int k = 0; k < ratings.size(); k++) {
            RatingPoint point = ratings.get(k);
            loaded.offer(point.zone() - voltages.size(), k, (flow.loading(point) - 1) * Violation.PU_PER_LOADING);
        }
        Map<Integer, Family> families = new TreeMap<>();
        over.sortInto(families, Violation.Kind.OVERVOLTAGE, voltages);
        under.sortInto(families, Violation.Kind.UNDERVOLTAGE, voltages);
        loaded.sortInto(families, Violation.Kind.OVERLOAD, ratings);
        return List.copyOf(families.values());
    }

    /** Moves on to the nearest limit that is left, unless that is {@code reachPu} or further away. Few are ever taken. */
    boolean next(double reachPu) {
        int nearest = 0;
        for (int k = 1; k < size; k++) {
            nearest = excesses[k] > excesses[nearest] ? k : nearest;
        }
        if (size == 0 || -excesses[nearest] >= reachPu) {
            return false;
        }
        size--;
        Gauge gauge = gauges[nearest];
        double excess = excesses[nearest];
        put(nearest, gauges[size], excesses[size]);
        put(size, gauge, excess);
        return true;
    }

    Limit limit() {
        return new Limit(kind, gauges[size]);
    }

    /** The limit's excess in the power flow, with no allowance. */
    double bare() {
        return excesses[size];
    }

    private void put(int place, Gauge gauge, double excess) {
        if (place == gauges.length) {
            gauges = Arrays.copyOf(gauges, 2 * place);
            excesses = Arrays.copyOf(excesses, 2 * place);
        }
        gauges[place] = gauge;
        excesses[place] = excess;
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

        void sortInto(Map<Integer, Family> families, Violation.Kind kind, List<? extends Gauge> points) {
            for (int zone = 0; zone < worst.length; zone++) {
                if (worst[zone] > 0) {
                    Gauge gauge = points.get(worst[zone] - 1);
                    Family family = families.computeIfAbsent(Limit.family(kind, gauge), key -> new Family(kind));
                    family.put(family.size++, gauge, excesses[zone]);
                }
            }
        }
    }
}
