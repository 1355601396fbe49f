package org.feedertwin.dispatch;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Gauge;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.RatingPoint;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;

/**
 * A feeder's limits, tightened by a request's margins, as one numbered list: the upper limit of each voltage, each
 * rating, and then the lower limit of each voltage. A limit's <em>excess</em> is positive when it is passed, and is in
 * per unit of voltage for all of them.
 *
 * <p>Limits of one kind in one zone move together, so only the worst of them counts as that zone's violation.
 */
final class Limits {
    /** A limit counts as held within this. */
    static final double HELD_PU = 1e-6;

    private final List<VoltagePoint> voltages;
    private final List<RatingPoint> ratings;
    private final int firstRating;
    private final int gauges;
    private final double[] bounds;
    private final int[] zones;

    Limits(PowerFlow flow, Margins margins) {
        voltages = flow.voltagePoints();
        ratings = flow.ratingPoints();
        firstRating = voltages.size();
        gauges = firstRating + ratings.size();
        bounds = new double[gauges + voltages.size()];
        zones = new int[bounds.length];
        for (VoltagePoint point : voltages) {
            bounds[point.id()] = point.maxPu() - margins.upperPu(point);
            bounds[gauges + point.id()] = point.minPu() + margins.lowerPu(point);
            zones[point.id()] = point.zone();
            zones[gauges + point.id()] = gauges + point.zone();
        }
        for (RatingPoint point : ratings) {
            bounds[point.id()] = 1 - margins.loading(point);
            zones[point.id()] = point.zone();
        }
        if (Arrays.stream(bounds).anyMatch(Double::isNaN)) {
            throw new IllegalArgumentException("a limit or its margin is not a number");
        }
    }

    int count() {
        return bounds.length;
    }

    /** The number of the zone's first limit. */
    int zone(int limit) {
        return zones[limit];
    }

    int gaugeId(int limit) {
        return limit < gauges ? limit : limit - gauges;
    }

    Gauge gauge(int limit) {
        int id = gaugeId(limit);
        return id < firstRating ? voltages.get(id) : ratings.get(id - firstRating);
    }

    Violation.Kind kind(int limit) {
        if (limit < firstRating) {
            return Violation.Kind.OVERVOLTAGE;
        }
        return limit < gauges ? Violation.Kind.OVERLOAD : Violation.Kind.UNDERVOLTAGE;
    }

    /** How the excess grows with the gauge's size. */
    double slope(int limit) {
        return limit < firstRating ? 1 : limit < gauges ? Violation.PU_PER_LOADING : -1;
    }

    double excess(int limit, double[] sizes) {
        return slope(limit) * (sizes[gaugeId(limit)] - bounds[limit]);
    }

    double worstExcess(double[] sizes) {
        double worst = 0;
        for (int limit = 0; limit < bounds.length; limit++) {
            worst = Math.max(worst, excess(limit, sizes));
        }
        return worst;
    }

    /** Each zone's violation, at its own number. */
    double[] zoneViolations(double[] sizes) {
        double[] violations = new double[bounds.length];
        for (int limit = 0; limit < bounds.length; limit++) {
            double excess = excess(limit, sizes);
            if (excess > violations[zones[limit]]) {
                violations[zones[limit]] = excess;
            }
        }
        return violations;
    }

    double[] sizes(FlowResult flow) {
        return flow.sizes();
    }

    /** As a cone program sees them after a step: voltages along their tangents, and currents as phasors. */
    double[] sizes(FlowResult flow, double[] before, Sensitivity.Response step) {
        double[] sizes = new double[gauges];
        for (VoltagePoint point : voltages) {
            sizes[point.id()] = before[point.id()] + step.sizeChange(point);
        }
        for (RatingPoint point : ratings) {
            sizes[point.id()] =
                    flow.phasor(point).plus(step.phasorChange(point)).abs();
        }
        return sizes;
    }

    double meanVoltageDifferencePu(double[] sizes, double[] others) {
        return IntStream.range(0, voltages.size())
                .mapToDouble(id -> Math.abs(sizes[id] - others[id]))
                .average()
                .orElse(0);
    }

    String where(int limit) {
        int id = gaugeId(limit);
        return id < firstRating
                ? voltages.get(id).name()
                : ratings.get(id - firstRating).name();
    }

    List<Violation> violations(double[] sizes, double tolerancePu) {
        return IntStream.range(0, bounds.length)
                .filter(limit -> excess(limit, sizes) > tolerancePu)
                .mapToObj(limit -> new Violation(kind(limit), where(limit), sizes[gaugeId(limit)], bounds[limit]))
                .sorted(Comparator.comparingDouble(Violation::excessPu).reversed())
                .toList();
    }
}
