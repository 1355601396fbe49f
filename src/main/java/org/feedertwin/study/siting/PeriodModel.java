package org.feedertwin.study.siting;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.Convex;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Gauge;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.Violation;

/** One period of a sizing: the limits that it watches, and its losses and those limits expanded about a power flow. */
final class PeriodModel {
    private static final int NEW_LIMITS_A_PASS = 4;

    /** In the study's units. It keeps an output that changes no loss where it is. */
    private static final double LEAST_CURVATURE = 1e-6;

    /** Its excess, in per unit, is {@code weight * (size of the gauge - limit)}. */
    private record Limit(Gauge gauge, double limit, Violation.Kind kind) {
        double weight() {
            return switch (kind) {
                case OVERVOLTAGE -> 1;
                case UNDERVOLTAGE -> -1;
                case OVERLOAD -> Violation.PU_PER_LOADING;
            };
        }

        double excessPu(FlowResult result) {
            return weight() * (result.phasor(gauge).abs() - limit);
        }
    }

    private final EquippedFeeder feeder;
    private final Period period;
    private final int[] controls;
    private final Set<Limit> watched = new LinkedHashSet<>();

    PeriodModel(EquippedFeeder feeder, Period period) {
        this.feeder = feeder;
        this.period = period;
        controls = IntStream.range(0, feeder.sites().size())
                .map(site -> 2 * feeder.device(site) + (feeder.isGenerator(site) ? 0 : 1))
                .toArray();
    }

    /** Watches, from now on, the limits of each kind that this result passes most. */
    void watchViolations(FlowResult result) {
        Stream<Limit> voltages = result.powerFlow().voltagePoints().stream()
                .map(point -> result.voltagePu(point) > point.maxPu()
                        ? new Limit(point, point.maxPu(), Violation.Kind.OVERVOLTAGE)
                        : new Limit(point, point.minPu(), Violation.Kind.UNDERVOLTAGE));
        Stream<Limit> ratings =
                result.powerFlow().ratingPoints().stream().map(point -> new Limit(point, 1, Violation.Kind.OVERLOAD));
        Map<Violation.Kind, Integer> added = new EnumMap<>(Violation.Kind.class);
        List<Limit> passed = Stream.concat(voltages, ratings)
                .filter(limit -> limit.excessPu(result) > 0 && !watched.contains(limit))
                .sorted(Comparator.comparingDouble(limit -> -limit.excessPu(result)))
                .toList();
        for (Limit limit : passed) {
            if (added.merge(limit.kind, 1, Integer::sum) <= NEW_LIMITS_A_PASS) {
                watched.add(limit);
            }
        }
    }

    /**
     * Adds the losses to second order and the limits to first.
     *
     * @param steps the variables for each site's change of output, in the study's unit
     *
     */
    void addTo(ProgramBuilder program, FlowResult result, int[] steps, Excess.Variables excess) {
        double unitKva = feeder.study().unitKva();
        double weight = period.share() / feeder.study().unitLossKw();
        Sensitivity sensitivity = result.sensitivity();
        Sensitivity.Gradient loss = sensitivity.ofLoss();
        double[][] curvature = Convex.part(sensitivity.toControls(controls).curvature(List.of()));
        Affine export = Affine.constant(feeder.exportExcess(period, result)).plus(excess.export(), -1);
        double[] kva = IntStream.range(0, steps.length)
                .mapToDouble(site -> unitKva * feeder.given(site, period))
                .toArray();
        for (int i = 0; i < steps.length; i++) {
            program.cost(steps[i], weight * kva[i] * loss.perControl(controls[i]));
            for (int j = 0; j <= i; j++) {
                program.quadratic(steps[i], steps[j], weight * kva[i] * kva[j] * curvature[i][j]);
            }
            program.quadratic(steps[i], steps[i], period.share() * LEAST_CURVATURE);
            export.plus(steps[i], kva[i] / unitKva * ((feeder.isGenerator(i) ? 1 : 0) - loss.perControl(controls[i])));
        }
        if (feeder.study().request().limitsExport()) {
            program.atMost(export, 0);
        }
        for (Limit limit : watched) {
            Sensitivity.Gradient gradient = sensitivity.of(limit.gauge);
            Affine row = Affine.constant(limit.excessPu(result)).plus(excess.of(limit.kind), -1);
            for (int i = 0; i < steps.length; i++) {
                row.plus(steps[i], limit.weight() * kva[i] * gradient.perControl(controls[i]));
            }
            program.atMost(row, 0);
        }
    }
}
